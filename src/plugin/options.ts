import { BOOLEAN, checkOptions } from '../shared/options.js';

/** Options for the build plugin, which are the same for every bundler. */
export interface PluginOptions {
  /**
   * Removes the calls instead of labelling them, for a production build. Their arguments are still
   * evaluated, and `debug(x)` still has the value `x`.
   *
   * @defaultValue `false`
   */
  strip?: boolean | undefined;
}

export function checkPluginOptions(options: PluginOptions = {}): { strip: boolean } {
  const { strip = false } = checkOptions('whereami-ts/plugin', options, { strip: BOOLEAN });
  return { strip };
}
