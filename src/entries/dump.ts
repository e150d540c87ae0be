export type { SymbolicateOptions } from '../dump/options.js';
export { parseStack, symbolicate } from '../dump/symbolicate.js';
export type { EvaluatedCode, FramePlace, Trace, TraceFrame } from '../dump/trace.js';
