import { dirname } from 'node:path';
import type { Loader, OnLoadArgs, OnLoadResult, PluginBuild } from 'esbuild';
import { PACKAGE_NAME } from '../shared/package.js';
import { readSource } from '../source/files.js';
import { isDisabledForBrowser } from './browser-field.js';
import { withEarlierMap } from './compose-maps.js';
import { findOriginals } from './earlier-steps.js';
import { loadAfterLaterPlugins } from './esbuild-order.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { isProjectScript, SCRIPT_FILE } from './scripts.js';
import { transformFile } from './transform.js';

export function esbuildPlugin(options?: PluginOptions): {
  name: string;
  setup(build: unknown): void;
} {
  const { strip } = checkPluginOptions(options);
  const plugin = {
    name: PACKAGE_NAME,
    setup(build: PluginBuild): void {
      loadAfterLaterPlugins(build, plugin, {
        filter: SCRIPT_FILE,
        edit: (module, loaded) => editModule(build, strip, module, loaded),
      });
    },
  };
  return plugin;
}

/** `loaded` is another plugin's result for the module. `undefined` leaves the module as it is. */
async function editModule(
  build: PluginBuild,
  strip: boolean,
  { path: file, namespace, with: attributes }: OnLoadArgs,
  loaded: OnLoadResult | undefined,
): Promise<OnLoadResult | undefined> {
  if (namespace !== 'file' || !isProjectScript(file) || attributes?.['type']) return undefined;
  const { absWorkingDir: root = process.cwd(), platform, loader: loaders } = build.initialOptions;
  const loader = loaded ? (loaded.loader ?? 'js') : 'default';
  if (!isScriptLoader(loader === 'default' ? loaderByEnding(file, loaders) : loader))
    return undefined;
  const text = loaded ? Buffer.from(loaded.contents!).toString() : readSource(file)?.text;
  if (text === undefined) return undefined;
  const watchFiles = [...(loaded?.watchFiles ?? [])];
  const result = await transformFile(text, file, {
    root,
    strip,
    wantsMap: true,
    resolve: (specifier, importer) => resolveFile(build, specifier, importer),
    addDependency: (dependency) => watchFiles.push(dependency),
    originalOf: findOriginals(text, file),
  });
  if (!result) return undefined;
  // esbuild offers a plugin even a file that it would leave empty, and doesn't say that it would.
  if (!loaded && (platform ?? 'browser') === 'browser' && isDisabledForBrowser(file, root))
    return undefined;
  const { code, map } = withEarlierMap(result, text, file);
  const link = `data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
  return { ...loaded, contents: `${code}\n//# ${'sourceMappingURL'}=${link}`, loader, watchFiles };
}

async function resolveFile(
  build: PluginBuild,
  specifier: string,
  importer: string,
): Promise<string | undefined> {
  const { path, namespace, external } = await build.resolve(specifier, {
    kind: 'import-statement',
    importer,
    namespace: 'file',
    resolveDir: dirname(importer),
  });
  return namespace === 'file' && !external ? path : undefined;
}

/** esbuild goes by the longest ending that has a loader, so `.worker.js` comes before `.js`. */
function loaderByEnding(file: string, loaders: Record<string, Loader> = {}): Loader {
  const endings = Object.keys(loaders).filter((ending) => file.endsWith(ending));
  const [longest] = endings.toSorted((left, right) => right.length - left.length);
  if (longest !== undefined) return loaders[longest]!;
  return /\.(?:vue|svelte)$/.test(file) ? 'empty' : 'js';
}

function isScriptLoader(loader: Loader): boolean {
  return /^[jt]sx?$/.test(loader);
}
