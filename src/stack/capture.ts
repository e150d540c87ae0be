import { loadBuiltin } from '../shared/load.js';
import { type EngineSite, type Frame, frameOfSite } from './frame.js';
import { parseFrame } from './parse-frame.js';

/** Frames are counted from the caller of this function. */
export type Boundary = (...parameters: never[]) => unknown;

const keepSites = (_error: unknown, sites: unknown): unknown => sites;
let privateError: ErrorConstructor | undefined;

/** At most `limit` frames below `boundary`, innermost first. */
export function captureFrames(boundary: Boundary, limit: number): Frame[] {
  const stack = captureStack(boundary, limit);
  if (Array.isArray(stack)) return stack.map(frameOfSite);
  // While V8 formats one stack it calls no hook for another, and gives plain, unmapped text.
  return typeof stack === 'string' ? stack.split('\n').slice(1).map(frameOfLine) : [];
}

export type RawStack = EngineSite[] | string | undefined;

export function captureStack(boundary: Boundary, limit: number): RawStack {
  const loan = installHooks(limit);
  try {
    loan.realm.captureStackTrace(loan.holder, boundary);
    return loan.holder.stack;
  } finally {
    restoreHooks(loan);
  }
}

/** An `Error` that is set to put raw frames on `holder`, and what it was set to before. */
export interface SavedHooks {
  readonly realm: ErrorConstructor;
  readonly holder: { stack?: RawStack };
  readonly hook: ErrorConstructor['prepareStackTrace'] | undefined;
  readonly hadHook: boolean;
  readonly limit: number;
}

/**
 * The engine pays dearly for each frame that it skips above the boundary, so a hot path borrows
 * `Error` and captures in the boundary function itself. `giveBack` belongs in a `finally`.
 */
export function installHooks(limit: number): SavedHooks {
  const realm = isBorrowable() ? Error : ownError();
  const hook = realm.prepareStackTrace;
  // The hook that formats a stack is that of the realm in which its holder was made.
  const holder = (realm === Error ? Object.create(null) : new realm()) as SavedHooks['holder'];
  const hadHook = hook !== undefined || 'prepareStackTrace' in realm;
  const loan = { realm, holder, hook, hadHook, limit: realm.stackTraceLimit };
  realm.prepareStackTrace = keepSites;
  realm.stackTraceLimit = limit;
  return loan;
}

export function restoreHooks({ realm, hook, hadHook, limit }: SavedHooks): void {
  realm.stackTraceLimit = limit;
  if (hadHook) realm.prepareStackTrace = hook!;
  else delete (realm as Partial<ErrorConstructor>).prepareStackTrace;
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
  const vm = loadBuiltin('node:vm');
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
