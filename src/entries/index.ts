export { createDebug, debug } from '../debug/node.js';
export type { Debug, DebugOptions } from '../debug/types.js';
export { type ErrorCode, WhereamiError } from '../shared/errors.js';
export { configure, type Layout, type Options } from '../print/settings.js';
export { bindArgs, callWith } from '../reflect/arguments.js';
export { ancestors, type ClassTree, classTree, subclasses } from '../reflect/classes.js';
export { currentFunction, locals } from '../reflect/locals.js';
export { type Member, members } from '../reflect/members.js';
export { getSource, type Parameter, type Signature, signature } from '../reflect/signature.js';
export {
  argNames,
  calledAs,
  FILE,
  FUNC,
  LINE,
  type Place,
  stack,
  WHERE,
  where,
} from '../reflect/where.js';
export { withSignature } from '../reflect/with-signature.js';
export { unwrap } from '../reflect/wrappers.js';
export { wraps } from '../reflect/wraps.js';
export type { TraceOptions } from '../trace/options.js';
export { traced } from '../trace/node.js';
export type { Traced } from '../trace/types.js';
