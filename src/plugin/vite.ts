import type { Plugin } from 'vite';
import { PACKAGE_NAME } from '../shared/package.js';
import { MENTIONS_PACKAGE } from './imported-modules.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { transformFile } from './transform.js';

const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte)(?:\?|$)/;
const EXCLUDED = /[\\/]node_modules[\\/]|[?&](?:raw|url)\b/;

export function vitePlugin(options?: PluginOptions): { name: string } {
  const { strip } = checkPluginOptions(options);
  let root = process.cwd();
  let wantsMap = true;
  const plugin: Plugin = {
    name: PACKAGE_NAME,
    // The plugin must see the source before types, comments and components are compiled away.
    enforce: 'pre',
    // Vite bundles workers separately in a production build, with their own list of plugins.
    config: () => ({ worker: { plugins: () => [vitePlugin(options)] } }),
    configResolved(config) {
      root = config.root;
      wantsMap = config.command === 'serve' || Boolean(config.build.sourcemap);
    },
    transform: {
      filter: { id: { include: SCRIPT_FILE, exclude: EXCLUDED }, code: MENTIONS_PACKAGE },
      handler(text, id) {
        // Vite ignores `filter` before version 6.3.
        if (!SCRIPT_FILE.test(id) || EXCLUDED.test(id)) return undefined;
        return transformFile(text, id.replace(/\?.*/, ''), { root, strip, wantsMap });
      },
    },
  };
  return plugin;
}
