import { join } from 'node:path';
import type { Compiler } from 'webpack';
import { codeFolder } from '../shared/load.js';
import type { LoaderOptions } from './loader.js';
import { checkPluginOptions, type PluginOptions } from './options.js';
import { INSTALLED_FILE, SCRIPT_FILE } from './scripts.js';

/** The built loader, which lies beside the plugin's own code. */
export function loaderFile(): string {
  return join(codeFolder!, 'loader.js');
}

export function webpackPlugin(options?: PluginOptions): { apply(compiler: unknown): void } {
  const { strip } = checkPluginOptions(options);
  const rule = (enforce: 'pre' | 'post', loaderOptions: LoaderOptions): object => ({
    test: SCRIPT_FILE,
    exclude: INSTALLED_FILE,
    enforce,
    // A module's identity holds the `ident` and not the options, and a persistent cache goes by it.
    use: [{ loader: loaderFile(), options: loaderOptions, ident: `whereami-${enforce}-${strip}` }],
  });
  return {
    apply({ options: { module } }: Compiler) {
      // Loaders run from the last rule to the first.
      module.rules = [rule('post', { isLast: true }), ...module.rules, rule('pre', { strip })];
    },
  };
}
