import { esbuildPlugin } from './esbuild.js';
import { withNextPlugin } from './next.js';
import type { PluginOptions } from './options.js';
import { rollupPlugin } from './rollup.js';
import { vitePlugin } from './vite.js';
import { webpackPlugin } from './webpack.js';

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
  /** Creates the plugin for esbuild's `build` or `context`. List it before other plugins. */
  esbuild(options?: PluginOptions): { name: string; setup(build: unknown): void };
  /**
   * Adds the plugin to a Next.js 16 configuration, for both Turbopack and webpack. The
   * configuration's own `turbopack.rules` and `webpack` function keep working.
   *
   * @param config - What `next.config` would export: an object, a function or a promise.
   * @returns A new configuration of the same form.
   * @example
   * ```ts
   * // next.config.ts
   * import whereami from 'whereami-ts/plugin';
   *
   * export default whereami.next({ reactStrictMode: true });
   * ```
   */
  next<Config extends object>(config: Config, options?: PluginOptions): Config;
}

/** These take another bundler's plugin. They are not in the types, but programs may call them. */
const COMPATIBLE_BUNDLERS = {
  rolldown: rollupPlugin,
  unloader: rollupPlugin,
  rspack: webpackPlugin,
};

/**
 * The build plugin, for Vite, Rollup, webpack, esbuild and Next.js. It writes each call's labels and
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
export const plugins: Plugins = {
  ...COMPATIBLE_BUNDLERS,
  vite: vitePlugin,
  rollup: rollupPlugin,
  webpack: webpackPlugin,
  esbuild: esbuildPlugin,
  next: withNextPlugin,
};
