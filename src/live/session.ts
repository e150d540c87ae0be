import type { Session } from 'node:inspector';
import { requireStackRoom } from '../shared/attempt.js';
import { messageOf, WhereamiError } from '../shared/errors.js';
import { loadBuiltin } from '../shared/load.js';
import { environmentVariable, runtime } from '../shared/runtime.js';

export type { Session };

/** Opens an in-process inspector session, which needs no flag or port and answers synchronously. */
export function openSession(): Session {
  requireNode();
  // Node turns a stack overflow in a session's listener into a warning, and drops the event.
  requireStackRoom();
  try {
    const inspector = loadBuiltin('node:inspector');
    const session = new inspector.Session();
    session.connect();
    return session;
  } catch (error) {
    const cause = `The inspector is not available (${messageOf(error)})`;
    const remedy = 'Run on a Node build that has it, without the permission model';
    throw new WhereamiError('UNSUPPORTED_RUNTIME', cause, remedy, { cause: error });
  }
}

let closedSessions = 0;

export function closeSession(session: Session): void {
  closedSessions++;
  session.disconnect();
}

/**
 * A number that changes whenever the object ids of earlier heap snapshots become invalid. V8
 * forgets them each time that any session closes.
 */
export function heapIdEpoch(): number {
  return closedSessions;
}

export function requireNode(): void {
  if (runtime === 'Node') return;
  const cause = `${runtime} has no in-process inspector that can answer this`;
  throw new WhereamiError('UNSUPPORTED_RUNTIME', cause, 'Run this code on Node');
}

/** Sends one inspector command and returns its reply, or throws its error. */
export function post<Reply>(session: Session, method: string, parameters: object = {}): Reply {
  let failure: Error | null = new Error(`${method} gave no answer`);
  let reply: unknown;
  session.post(method, parameters, (error, result) => {
    failure = error;
    reply = result;
  });
  if (failure) throw failure;
  return reply as Reply;
}

let coverageSession: Session | undefined;

/**
 * Runs `use` with the Debugger domain enabled, and disables it afterwards because it slows every
 * `await`. `listen` runs before it is enabled, since enabling announces the existing scripts.
 */
export function withDebugger<Result>(
  listen: (session: Session) => void,
  use: (session: Session) => Result,
): Result {
  const session = openDebugger(listen);
  try {
    return use(session);
  } finally {
    closeSession(session);
  }
}

/** A session with the Debugger domain enabled, which the caller must close. */
export function openDebugger(listen?: (session: Session) => void): Session {
  const session = openSession();
  try {
    listen?.(session);
    post(session, 'Debugger.enable');
    keepCoverage();
    return session;
  } catch (error) {
    closeSession(session);
    throw error;
  }
}

/**
 * V8 discards its block coverage when the last Debugger is disabled. While coverage may be being
 * collected, one session therefore stays enabled for the life of the process.
 */
function keepCoverage(): void {
  if (coverageSession || !mayCollectCoverage()) return;
  coverageSession = openSession();
  post(coverageSession, 'Debugger.enable');
  post(coverageSession, 'Debugger.setSkipAllPauses', { skip: true });
}

function mayCollectCoverage(): boolean {
  const vitest = Reflect.get(globalThis, '__vitest_worker__') as
    { config?: { coverage?: { enabled?: boolean } } } | undefined;
  return (
    environmentVariable('NODE_V8_COVERAGE') !== undefined ||
    vitest?.config?.coverage?.enabled === true ||
    // Jest doesn't tell a test whether it collects coverage.
    Symbol.for('$$jest-matchers-object') in globalThis
  );
}
