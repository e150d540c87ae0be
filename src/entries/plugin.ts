export { plugins as default, type PluginOptions, type Plugins } from '../plugin/bundlers.js';
