// The main entry for browsers and edge runtimes. It has every name of index.ts, and shares its types.
export { createDebug, debug } from '../browser/debug.js';
export { FILE, FUNC, LINE, WHERE, where } from '../browser/place.js';
export {
  needsNode as ancestors,
  needsNode as bindArgs,
  needsNode as callWith,
  needsNode as classTree,
  needsNode as currentFunction,
  needsNode as getSource,
  needsNode as locals,
  needsNode as members,
  needsNode as signature,
  needsNode as stack,
  needsNode as subclasses,
  needsNode as withSignature,
  unknown as argNames,
  unknown as calledAs,
} from '../browser/unsupported.js';
export { traced } from '../browser/traced.js';
export { WhereamiError } from '../shared/errors.js';
export { configure } from '../print/settings.js';
export { unwrap } from '../reflect/wrappers.js';
export { wraps } from '../reflect/wraps.js';
