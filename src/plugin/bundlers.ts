import { extname, relative } from 'node:path';
import type { Loader } from 'esbuild';
import MagicString from 'magic-string';
import { createUnplugin, type UnpluginOptions } from 'unplugin';
import { BOOLEAN, checkOptions } from '../shared/options.js';
import { PACKAGE_NAME } from '../shared/package.js';
import { sourceText } from '../source/files.js';
import { labelCalls } from './label.js';
import { stripCalls } from './strip.js';

export interface PluginOptions {
  /** Remove the calls, for production, and not label them. */
  strip?: boolean | undefined;
}

/** Described by their shapes, so that a project needs the types of no bundler but its own. */
export interface Plugins {
  vite(options?: PluginOptions): { name: string };
  rollup(options?: PluginOptions): { name: string };
  webpack(options?: PluginOptions): { apply(compiler: unknown): void };
  esbuild(options?: PluginOptions): { name: string; setup(build: unknown): void };
}

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte)(?:\?|$)/;
const IMPORTS_US = new RegExp(`['"]${PACKAGE_NAME}['"]`);

function define(options: PluginOptions = {}): UnpluginOptions {
  const { strip = false } = checkOptions('whereami-ts/plugin', options, { strip: BOOLEAN });
  let root = process.cwd();
  let wantsMap = true;
  let loaders: Record<string, Loader> = {};
  return {
    name: PACKAGE_NAME,
    // Before types, comments and components are compiled away.
    enforce: 'pre',
    vite: {
      // A production build bundles workers apart, with plugins of their own.
      config: () => ({ worker: { plugins: () => [plugins.vite(options)] } }),
      configResolved(config) {
        root = config.root;
        wantsMap = config.command === 'serve' || Boolean(config.build.sourcemap);
      },
    },
    webpack: (compiler) => void (root = compiler.context),
    esbuild: {
      config(config) {
        root = config.absWorkingDir ?? root;
        loaders = config.loader ?? {};
      },
      loader: (_code, id) =>
        loaders[extname(id)] ??
        (extname(id)
          .replace(/^\.[cm]?/, '')
          .replace(/^(?:vue|svelte)$/, 'js') as Loader),
    },
    transform: {
      filter: {
        id: { include: SCRIPT, exclude: [/[\\/]node_modules[\\/]/, /[?&](?:raw|url)\b/] },
        code: IMPORTS_US,
      },
      handler(text, id) {
        const source = sourceText(id.replace(/\?.*/, ''), text);
        const code = new MagicString(source.text);
        (strip ? stripCalls : labelCalls)(
          source,
          relative(root, source.file).replaceAll('\\', '/'),
          code,
        );
        if (!code.hasChanged()) return undefined;
        return {
          code: code.toString(),
          map: wantsMap
            ? code.generateMap({ source: source.file, hires: 'boundary', includeContent: true })
            : null,
        };
      },
    },
  };
}

export const plugins: Plugins = createUnplugin<PluginOptions | undefined, false>(define) as Plugins;
