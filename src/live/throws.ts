// Pauses for an instant at each throw, to take the real values of the variables on the stack.
import type { Debugger, Runtime } from 'node:inspector';
import { loadBuiltin } from '../shared/load.js';
import { RECORDERS, recorders } from './recorders.js';
import { resumeFromWorker } from './resume.js';
import { post } from './session.js';
import type { Watcher } from './watcher.js';

export type CallFrame = Debugger.CallFrame;

/** A throw or a rejection at which the program is paused. It is valid only during that pause. */
export interface PausedThrow {
  readonly thrown: unknown;
  /** It rejects a promise, as a throw in an async function does. */
  readonly isRejection: boolean;
  /** Innermost first. */
  readonly frames: readonly Debugger.CallFrame[];
}

/** Which throws pause. The engine's forecast of `uncaught` leaves out many that end the program. */
export type PauseMode = 'all' | 'uncaught' | 'none';

let handedOver: unknown[] | undefined;
recorders['handOver'] = (values: unknown[]): void => void (handedOver = values);

/**
 * Has `onThrow` called in each pause, with `undefined` in a realm that has no recorders, and returns the function that sets which throws pause. With
 * a debugger attached, a pause would wait for its user, so `onDebugger` is called and pausing ends.
 */
export function watchThrows(
  watcher: Watcher,
  onThrow: (paused: PausedThrow | undefined) => void,
  onDebugger: () => void,
): (mode: PauseMode) => void {
  let current: PauseMode = 'none';
  let hasEnded = false;
  const setMode = (wanted: PauseMode): void => {
    if (!hasEnded && wanted !== 'none' && mayHaveDebugger()) {
      hasEnded = true;
      onDebugger();
    }
    const state = hasEnded ? 'none' : wanted;
    if (state !== current) post(watcher.session, 'Debugger.setPauseOnExceptions', { state });
    current = state;
  };
  watcher.onPause(({ reason, data, callFrames }) => {
    if (current === 'none' || (reason !== 'exception' && reason !== 'promiseRejection')) return;
    setMode(current);
    if (hasEnded) return void resumeFromWorker();
    const values = realValues(watcher, callFrames[0]!, [data as Runtime.RemoteObject]);
    onThrow(
      values && {
        thrown: values[0],
        isRejection: reason === 'promiseRejection',
        frames: callFrames,
      },
    );
  });
  return setMode;
}

/** There is no way to ask whether a debugger is attached, only whether one could be. */
export function mayHaveDebugger(): boolean {
  if (loadBuiltin('node:inspector').url() !== undefined) return true;
  // A worker's port is that of its process.
  const options = `${process.execArgv.join(' ')} ${process.env['NODE_OPTIONS'] ?? ''}`;
  return (
    !loadBuiltin('node:worker_threads').isMainThread &&
    /(?:^|\s)--inspect(?:-brk|-wait)?(?:[=\s]|$)/.test(options)
  );
}

/**
 * The real values of remote objects from a paused frame, which outlive the pause. It is `undefined`
 * if the frame runs in a realm that has no recorders.
 */
export function realValues(
  { session }: Watcher,
  frame: Debugger.CallFrame,
  remotes: readonly Runtime.RemoteObject[],
): unknown[] | undefined {
  const anchor = [...remotes, ...frame.scopeChain.map(({ object }) => object)].find(
    ({ objectId }) => objectId !== undefined,
  );
  try {
    post(session, 'Runtime.callFunctionOn', {
      objectId: anchor?.objectId,
      functionDeclaration: `function (...values) { ${RECORDERS}.handOver(values); }`,
      arguments: remotes.map(({ objectId, value, unserializableValue }) => ({
        objectId,
        value: value as unknown,
        unserializableValue,
      })),
      silent: true,
    });
    return handedOver;
  } catch {
    // The objects belong to different realms.
    return undefined;
  } finally {
    handedOver = undefined;
  }
}
