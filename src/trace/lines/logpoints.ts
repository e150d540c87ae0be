// Keeps the Debugger on, and a function's logpoints set, only while calls of it are being traced.
import type { Variables } from '../../live/functions.js';
import { setLogpoint } from '../../live/logpoints.js';
import { reachRealm } from '../../live/recorders.js';
import { closeSession, openDebugger, type Session } from '../../live/session.js';
import { loadBuiltin } from '../../shared/load.js';
import type { Boundary } from '../../stack/capture.js';
import type { LinePlan, Point } from './plan.js';

/** A call whose lines are being shown. */
export interface Listener {
  /** Returns whether the hit was this call's. `boundary` is a function that the logpoint called. */
  onHit(point: Point, values: Variables, boundary: Boundary): boolean;
  /** Told of each hit that was no listener's. */
  onOtherHit(): void;
}

interface Armed {
  /** Innermost last. */
  readonly listeners: Listener[];
  readonly removers: (() => void)[];
}

const armed = new Map<LinePlan, Armed>();
let session: Session | undefined;
let isCleanUpDue = false;
let hasClosedInThisTurn = false;
const { setImmediate } = loadBuiltin('node:timers');

/** The session, which stays open while any call listens, and at least until the running code has ended. */
export function debuggerSession(): Session {
  if (!session) {
    const opened = openDebugger();
    cleanUpSoon();
    session = opened;
    reachRealm(opened, globalThis);
  }
  return session;
}

export function listen(plan: LinePlan, listener: Listener): void {
  const { listeners } = armed.get(plan) ?? arm(plan);
  if (!listeners.includes(listener)) listeners.push(listener);
}

/** Switching on takes milliseconds, so switching off is left until a loop of calls has ended. */
export function stopListening(plan: LinePlan, listener: Listener): void {
  const listeners = armed.get(plan)?.listeners ?? [];
  if (listeners.includes(listener)) listeners.splice(listeners.indexOf(listener), 1);
  cleanUpSoon();
}

function arm(plan: LinePlan): Armed {
  const state: Armed = { listeners: [], removers: [] };
  armed.set(plan, state);
  for (const point of plan.points) {
    const onHit = (values: Variables, boundary: Boundary): void => {
      if (state.listeners.findLast((listener) => listener.onHit(point, values, boundary))) return;
      for (const listener of state.listeners.toReversed()) listener.onOtherHit();
      if (state.listeners.length === 0) disarm(plan);
    };
    const names = point.variables.map(({ runningName }) => runningName);
    state.removers.push(
      setLogpoint(debuggerSession(), plan.scriptId, point.position, { names, onHit }),
    );
  }
  return state;
}

function disarm(plan: LinePlan): void {
  for (const remove of armed.get(plan)?.removers ?? []) remove();
  armed.delete(plan);
}

/**
 * Switches off once the running code has ended. A loop that awaits one call after another would then
 * switch on for each, so from its second call on this waits for the next turn of the event loop.
 */
function cleanUpSoon(): void {
  if (isCleanUpDue) return;
  isCleanUpDue = true;
  if (hasClosedInThisTurn) setImmediate(cleanUp).unref();
  // Fake timers can replace `queueMicrotask`, but not a promise's callback.
  else void Promise.resolve().then(cleanUp);
}

function cleanUp(): void {
  isCleanUpDue = false;
  for (const [plan, { listeners }] of armed) if (listeners.length === 0) disarm(plan);
  if (armed.size > 0 || !session) return;
  closeSession(session);
  session = undefined;
  hasClosedInThisTurn = true;
  setImmediate(() => (hasClosedInThisTurn = false)).unref();
}
