export type { SymbolicateOptions } from './options.js';
export { parseStack, symbolicate } from './symbolicate.js';
export type { FramePlace, Trace, TraceFrame } from './trace.js';
