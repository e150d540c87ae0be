export { createDebug, debug, type Debug, type DebugOptions } from './debug/printer.js';
export { type ErrorCode, WhereamiError } from './errors.js';
export { configure, type Layout, type Options } from './print/settings.js';
