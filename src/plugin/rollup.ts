import type { Plugin, TransformPluginContext } from 'rollup';
import { PACKAGE_NAME } from '../shared/package.js';
import { findOriginals } from './earlier-steps.js';
import { MAY_USE_PACKAGE, type Resolve } from './imported-modules.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { ASSET_QUERY, isProjectScript } from './scripts.js';
import { type Transformed, transformFile } from './transform.js';

const LONGEST_RESOLVE_MILLISECONDS = 10_000;

export function rollupPlugin(options?: PluginOptions): { name: string } {
  const { strip } = checkPluginOptions(options);
  const root = process.cwd();
  const plugin: Plugin = {
    name: PACKAGE_NAME,
    // Rollup's cache goes by a module's own text, and knows neither the options nor other modules.
    shouldTransformCachedModule({ meta, code }) {
      const cached = meta[PACKAGE_NAME] as { strip: boolean; dependencies: number } | undefined;
      const mayDiffer = cached
        ? cached.strip !== strip || cached.dependencies > 0
        : MAY_USE_PACKAGE.test(code);
      // `false` would answer for the other plugins too.
      return mayDiffer || null;
    },
    transform: {
      filter: strip ? { code: MAY_USE_PACKAGE } : {},
      handler(text, id) {
        const file = id.replace(/\?.*/, '');
        // By Rollup's convention, a module whose id starts with a null belongs to one plugin alone.
        if (id.startsWith('\0') || !isProjectScript(file) || ASSET_QUERY.test(id)) return undefined;
        if (this.getModuleInfo?.(id)?.attributes?.['type']) return undefined;
        const state = { strip, dependencies: 0 };
        const result = transformFile(text, file, {
          root,
          strip,
          wantsMap: true,
          resolve: 'resolve' in this ? resolverOf(this) : undefined,
          addDependency: (dependency) => {
            state.dependencies++;
            this.addWatchFile(dependency);
          },
          originalOf: findOriginals(text, file, () => this.getCombinedSourcemap()),
        });
        const withState = (changed: Transformed): object | undefined =>
          changed && { ...changed, meta: { [PACKAGE_NAME]: state } };
        return result instanceof Promise ? result.then(withState) : withState(result);
      },
    },
  };
  return plugin;
}

/**
 * A plugin may load a module in order to resolve it. In a cycle of imports, that load waits for the
 * very transform that is asking. The CommonJS plugin does so unless it is told that the import is a
 * `require`, and the time limit ends the wait for any other.
 */
function resolverOf(context: TransformPluginContext): Resolve {
  const custom = { 'node-resolve': { isRequire: true } };
  return async (specifier, importer) => {
    let timer: NodeJS.Timeout | undefined;
    const resolved = await Promise.race([
      context.resolve(specifier, importer, { custom }),
      new Promise<null>((done) => (timer = setTimeout(done, LONGEST_RESOLVE_MILLISECONDS, null))),
    ]).finally(() => clearTimeout(timer));
    return resolved && !resolved.external ? resolved.id : undefined;
  };
}
