import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { PACKAGE_NAME } from '../shared/package.js';
import { isFile } from '../source/files.js';
import { applyMapsOnceInSvelte, vueScriptLoader } from './component-maps.js';
import { findOriginals } from './earlier-steps.js';
import { MAY_USE_PACKAGE } from './imported-modules.js';
import { isInstalledPackage } from './installed-packages.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { ASSET_QUERY, INSTALLED_FILE } from './scripts.js';
import { type Transformed, transformFile } from './transform.js';

const SOURCE_ID = /^[^?]*\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|astro)(?:\?|$)/;
/** A block of a component, such as `App.vue?vue&type=script`, was changed with the whole file. */
const BLOCK_ID = /\.(?:vue|svelte|astro)\?(?:.*&)?(?:vue|svelte|astro)(?:[&=]|$)/;
const EXCLUDED_IDS = [INSTALLED_FILE, ASSET_QUERY, BLOCK_ID];
/** Any import may bring in a printer that another module of the project has made. */
const MAY_NEED_LABELS = new RegExp(`\\b(?:import|require)\\b|${MAY_USE_PACKAGE.source}`);

export function vitePlugin(options?: PluginOptions): { name: string } {
  const { strip } = checkPluginOptions(options);
  const componentChanges = new Map<string, Transformed>();
  let root = process.cwd();
  let config: ResolvedConfig | undefined;
  const plugin: Plugin = {
    name: PACKAGE_NAME,
    // The plugin must see the source before types, comments and components are compiled away.
    enforce: 'pre',
    // Vite bundles workers separately in a production build, with their own list of plugins.
    config: () => ({ worker: { plugins: () => [vitePlugin(options)] } }),
    configResolved(resolved) {
      config = resolved;
      root = projectFolderOf(resolved);
      applyMapsOnceInSvelte(resolved.plugins, componentChanges);
    },
    load: vueScriptLoader(componentChanges),
    transform: {
      // Astro and Svelte compile in plugins that are `pre` themselves, and may be listed first.
      order: 'pre',
      filter: {
        id: { include: [SOURCE_ID], exclude: EXCLUDED_IDS },
        code: strip ? MAY_USE_PACKAGE : MAY_NEED_LABELS,
      },
      handler(text, id) {
        // Vite ignores `filter` before version 6.3.
        if (!SOURCE_ID.test(id) || EXCLUDED_IDS.some((each) => each.test(id))) return undefined;
        const file = id.replace(/\?.*/, '');
        // A virtual module has no place that a label could name.
        if (!strip && !isFile(file)) return undefined;
        const { command, build } = this.environment?.config ?? config ?? {};
        const result = transformFile(text, file, {
          root,
          strip,
          wantsMap: command !== 'build' || Boolean(build?.sourcemap),
          // Resolving a package may make Vite prebundle it or warn, even if the import is only of types.
          resolve: async (specifier, importer) =>
            isBuiltin(specifier) || isInstalledPackage(specifier, importer)
              ? undefined
              : (await this.resolve(specifier, importer))?.id,
          addDependency: (dependency) => this.addWatchFile(dependency),
          originalOf: findOriginals(text, file, () => this.getCombinedSourcemap()),
        });
        const remember = (change: Transformed): Transformed => {
          if (/\.(?:vue|svelte)$/.test(file)) componentChanges.set(file, change);
          return change;
        };
        return result instanceof Promise ? result.then(remember) : remember(result);
      },
    },
  };
  return plugin;
}

/** Vite's root, except under Nuxt, which sets that to the project's `app` folder. */
function projectFolderOf({ root, plugins }: ResolvedConfig): string {
  if (!plugins.some(({ name }) => name?.startsWith('nuxt:'))) return root;
  for (let folder = root; folder !== dirname(folder); folder = dirname(folder)) {
    if (isFile(join(folder, 'package.json'))) return folder;
  }
  return root;
}
