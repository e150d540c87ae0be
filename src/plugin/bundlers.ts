import { extname } from 'node:path';
import type { Loader } from 'esbuild';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { PACKAGE_NAME } from '../shared/package.js';
import { MENTIONS_PACKAGE } from './imported-modules.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { transformFile } from './transform.js';
import { vitePlugin } from './vite.js';

/**
 * The build plugin for each bundler. The return types are structural, so that a project does not
 * need the types of bundlers that it does not use.
 */
export interface Plugins {
  /** Creates the plugin for the `plugins` of a Vite configuration. It also applies to workers. */
  vite(options?: PluginOptions): { name: string };
  /** Creates the plugin for Rollup. List it before any plugin that compiles TypeScript. */
  rollup(options?: PluginOptions): { name: string };
  /** Creates the plugin for the `plugins` of a webpack configuration. */
  webpack(options?: PluginOptions): { apply(compiler: unknown): void };
  /** Creates the plugin for the `plugins` option of esbuild's `build` or `context`. */
  esbuild(options?: PluginOptions): { name: string; setup(build: unknown): void };
}

const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte)(?:\?|$)/;

function createPlugin(options: PluginOptions = {}): UnpluginOptions {
  const { strip } = checkPluginOptions(options);
  let root = process.cwd();
  let loaders: Record<string, Loader> = {};
  return {
    name: PACKAGE_NAME,
    // The plugin must see the source before types, comments and components are compiled away.
    enforce: 'pre',
    webpack(compiler) {
      root = compiler.context;
    },
    esbuild: {
      config(config) {
        root = config.absWorkingDir ?? root;
        loaders = config.loader ?? {};
      },
      loader: (_code, id) => loaders[extname(id)] ?? defaultLoaderFor(id),
    },
    transform: {
      filter: {
        id: { include: SCRIPT_FILE, exclude: [/[\\/]node_modules[\\/]/, /[?&](?:raw|url)\b/] },
        code: MENTIONS_PACKAGE,
      },
      handler(text, id) {
        return transformFile(text, id.replace(/\?.*/, ''), { root, strip, wantsMap: true });
      },
    },
  };
}

/** The esbuild loader for a file: `ts` for `.mts`, for example, and `js` for a component. */
function defaultLoaderFor(file: string): Loader {
  const language = extname(file).replace(/^\.[cm]?/, '');
  return language === 'vue' || language === 'svelte' ? 'js' : (language as Loader);
}

/**
 * The build plugin, for Vite, Rollup, webpack and esbuild. It writes each call's labels and
 * location into the code, which a browser needs because it can't read the source. With `strip`, it
 * removes the calls instead.
 *
 * @throws `INVALID_OPTION` if an option is unknown or has the wrong type.
 * @example
 * ```ts
 * // vite.config.ts
 * import whereami from 'whereami-ts/plugin';
 *
 * export default { plugins: [whereami.vite({ strip: process.env.NODE_ENV === 'production' })] };
 * ```
 */
export const plugins = {
  ...createUnplugin<PluginOptions | undefined, false>(createPlugin),
  vite: vitePlugin,
} as Plugins;
