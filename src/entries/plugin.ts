export { plugins as default, type Plugins } from '../plugin/bundlers.js';
export type { PluginOptions } from '../plugin/options.js';
