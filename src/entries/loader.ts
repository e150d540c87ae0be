// The file that webpack and Turbopack run as a loader. The plugin gives them its path.
export { default, pitch, raw } from '../plugin/loader.js';
