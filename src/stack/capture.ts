import { type EngineSite, type Frame, frameOfSite } from './frame.js';
import { parseFrame } from './parse-frame.js';

/** Frames are counted from the caller of this function. */
export type Boundary = (...parameters: never[]) => unknown;

const keepSites = (_error: unknown, sites: unknown): unknown => sites;
let privateError: ErrorConstructor | undefined;

/** At most `limit` frames below `boundary`, innermost first. `Error` is left as it was found. */
export function captureFrames(boundary: Boundary, limit: number): Frame[] {
  const stack = captureWith(isBorrowable() ? Error : ownError(), boundary, limit);
  if (Array.isArray(stack)) return (stack as EngineSite[]).map(frameOfSite);
  // While V8 formats one stack it calls no hook for another, and gives plain, unmapped text.
  return typeof stack === 'string' ? stack.split('\n').slice(1).map(frameOfLine) : [];
}

function captureWith(realm: ErrorConstructor, boundary: Boundary, limit: number): unknown {
  const { prepareStackTrace, stackTraceLimit } = realm;
  const hadHook = prepareStackTrace !== undefined || 'prepareStackTrace' in realm;
  const holder: { stack?: unknown } = {};
  try {
    realm.prepareStackTrace = keepSites;
    realm.stackTraceLimit = limit;
    realm.captureStackTrace(holder, boundary);
    return holder.stack;
  } finally {
    realm.stackTraceLimit = stackTraceLimit;
    if (hadHook) realm.prepareStackTrace = prepareStackTrace;
    else Reflect.deleteProperty(realm, 'prepareStackTrace');
  }
}

/** A frozen `Error` can't be set, and another tool's setter would notice the loan. */
function isBorrowable(): boolean {
  const hook = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  return (
    (hook ? hook.writable === true : Object.isExtensible(Error)) &&
    Object.getOwnPropertyDescriptor(Error, 'stackTraceLimit')?.writable === true &&
    typeof Error.captureStackTrace === 'function'
  );
}

/** The `Error` of a context of our own sees the same stack, and nobody else has touched it. */
function ownError(): ErrorConstructor {
  const vm = require('node:vm') as typeof import('node:vm');
  return (privateError ??= vm.runInNewContext('Error') as ErrorConstructor);
}

function frameOfLine(text: string): Frame {
  const parsed = parseFrame(text);
  return {
    file: parsed?.line && !parsed.evaluated ? (parsed.file ?? undefined) : undefined,
    line: parsed?.line ?? 0,
    column: parsed?.column ?? 0,
    hash: undefined,
    site: undefined,
    awaiting: /^\s*at async /.test(text),
  };
}
