// Captures the current stack as the engine's call sites. The hooks on `Error` are replaced for the
// length of one capture and then restored, so the program never sees them changed.
import { loadBuiltin } from '../shared/load.js';
import { type EngineSite, type Frame, frameOfSite } from './frame.js';
import { parseFrame } from './parse-frame.js';

/** A running function at which a capture starts: its frame and all frames above it are left out. */
export type Boundary = (...parameters: never[]) => unknown;

const returnCallSites = (_error: unknown, sites: unknown): unknown => sites;
let cachedIsolatedError: ErrorConstructor | undefined;

/** At most `limit` frames below `boundary`, innermost first. */
export function captureFrames(boundary: Boundary, limit: number): Frame[] {
  const stack = captureStack(boundary, limit);
  if (Array.isArray(stack)) return stack.map(frameOfSite);
  // While V8 formats one stack it calls no hook for another, and gives plain, unmapped text.
  return typeof stack === 'string' ? stack.split('\n').slice(1).map(frameOfLine) : [];
}

/** The engine's call sites, or plain text where the engine did not call our hook. */
export type RawStack = EngineSite[] | string | undefined;

/** Like `captureFrames`, but returns what the engine gave without converting it. */
export function captureStack(boundary: Boundary, limit: number): RawStack {
  const saved = installHooks(limit);
  try {
    saved.realm.captureStackTrace(saved.holder, boundary);
    return saved.holder.stack;
  } finally {
    restoreHooks(saved);
  }
}

/** The state that `restoreHooks` puts back, and the objects needed to capture until then. */
export interface SavedHooks {
  /** The `Error` constructor whose hooks were replaced. */
  readonly realm: ErrorConstructor;
  /** The object to pass to `captureStackTrace`, which puts the call sites in its `stack`. */
  readonly holder: { stack?: RawStack };
  readonly hook: ErrorConstructor['prepareStackTrace'] | undefined;
  readonly hadHook: boolean;
  readonly limit: number;
}

/**
 * Sets up `Error` to capture at most `limit` raw call sites. Call `restoreHooks` in a `finally`.
 *
 * This is exported because each frame that the engine skips above the boundary costs time, so a hot
 * path calls `captureStackTrace` in the boundary function itself.
 */
export function installHooks(limit: number): SavedHooks {
  const realm = canSetGlobalHooks() ? Error : isolatedError();
  const hook = realm.prepareStackTrace;
  // The engine calls the hook of the realm in which the holder object was created.
  const holder = (realm === Error ? Object.create(null) : new realm()) as SavedHooks['holder'];
  const hadHook = hook !== undefined || 'prepareStackTrace' in realm;
  const saved = { realm, holder, hook, hadHook, limit: realm.stackTraceLimit };
  realm.prepareStackTrace = returnCallSites;
  realm.stackTraceLimit = limit;
  return saved;
}

export function restoreHooks({ realm, hook, hadHook, limit }: SavedHooks): void {
  realm.stackTraceLimit = limit;
  if (hadHook) realm.prepareStackTrace = hook!;
  else delete (realm as Partial<ErrorConstructor>).prepareStackTrace;
}

/** False if `Error` is frozen, or if another tool has put a setter on it, which must not run. */
function canSetGlobalHooks(): boolean {
  const hook = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  return (
    (hook ? hook.writable === true : Object.isExtensible(Error)) &&
    Object.getOwnPropertyDescriptor(Error, 'stackTraceLimit')?.writable === true &&
    typeof Error.captureStackTrace === 'function'
  );
}

/** The `Error` of a new `vm` context, which sees the same stack and has no other tool's hooks. */
function isolatedError(): ErrorConstructor {
  const vm = loadBuiltin('node:vm');
  return (cachedIsolatedError ??= vm.runInNewContext('Error') as ErrorConstructor);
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
