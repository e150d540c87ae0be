// Evaluates an expression in a function's own scope without running the function. The function is
// stepped into, the engine pauses before its first statement, and the call is terminated there.
import type { Debugger } from 'node:inspector';
import type { Callable } from '../shared/callable.js';
import { type InspectorBridge, openBridge } from './bridge.js';
import { recorders } from './recorders.js';
import { closeSession, openDebugger, post } from './session.js';
import { mayHaveDebugger } from './throws.js';
import { ENTRY_CALLER } from './watcher.js';

export interface EntryEvaluator {
  /**
   * The value of `expression` at the start of `fn`, or `undefined` if the engine cannot pause there
   * or the expression throws. Parameters are bound before the pause, so `values` must be arguments
   * for which that runs no code. `inertArgumentsOf` gives them, for the functions that are safe to enter.
   */
  evaluate(
    fn: Callable,
    values: readonly unknown[],
    expression: string,
  ): { value: unknown } | undefined;
  close(): void;
}

/**
 * Only a pause at the `debugger` statement gives `call` a value. Where the engine does not pause,
 * nothing is called.
 */
const CALLER = `(function ${ENTRY_CALLER}(call) { debugger; call?.apply(call.fn, undefined, call.values); })()`;

/**
 * An evaluation with a timeout is the only one that stops a termination from unwinding the whole
 * program. The time itself is not meant to run out.
 */
const TIMEOUT_MILLISECONDS = 600_000;

/** The Debugger domain is enabled at the first evaluation, and stays so until `close`. */
export function createEntryEvaluator(): EntryEvaluator {
  let bridge: InspectorBridge | undefined;
  let session: InspectorBridge['session'] | undefined;
  return {
    evaluate(fn, values, expression) {
      // An attached debugger would show each pause, and Node would wait for its user to resume.
      if (mayHaveDebugger()) return undefined;
      session ??= openDebugger();
      bridge ??= openBridge(session);
      return evaluateAtEntry(bridge, { apply: Reflect.apply, fn, values }, expression);
    },
    close: () => session && closeSession(session),
  };
}

function evaluateAtEntry(
  bridge: InspectorBridge,
  call: object,
  expression: string,
): { value: unknown } | undefined {
  const { session, contextId } = bridge;
  const objectId = bridge.idOf(call);
  let callerScript: string | undefined;
  let answer: { value: unknown } | undefined;
  const onPause = ({ params }: { params: Debugger.PausedEventDataType }): void => {
    const { callFrameId, location } = params.callFrames[0]!;
    const isFirstPause = callerScript === undefined;
    callerScript ??= location.scriptId;
    const depth = params.callFrames.findIndex((frame) => frame.location.scriptId === callerScript);
    if (depth === 0) {
      const newValue = { objectId };
      const variable = { callFrameId, scopeNumber: 0, variableName: 'call', newValue };
      if (isFirstPause) session.post('Debugger.setVariableValue', variable);
      session.post('Debugger.stepInto');
      return;
    }
    try {
      if (depth === 1) answer = evaluateOnFrame(bridge, callFrameId, expression);
    } finally {
      // Once the caller has left the stack, a termination would end the program.
      session.post('Debugger.resume', { terminateOnResume: depth > 0 });
    }
  };
  session.on('Debugger.paused', onPause);
  const restoreRecorders = silenceRecorders();
  try {
    const request = { expression: CALLER, contextId, silent: true, timeout: TIMEOUT_MILLISECONDS };
    // The reply is the error "Execution was terminated", which is the intended end.
    session.post('Runtime.evaluate', request, () => {});
  } finally {
    restoreRecorders();
    session.off('Debugger.paused', onPause);
  }
  return answer;
}

/** A logpoint on the first statement is hit, and must not report arguments that the program never gave. */
function silenceRecorders(): () => void {
  const saved = { ...recorders };
  for (const name in saved) recorders[name] = () => {};
  return () => void Object.assign(recorders, saved);
}

function evaluateOnFrame(
  bridge: InspectorBridge,
  callFrameId: string,
  expression: string,
): { value: unknown } | undefined {
  try {
    const { result, exceptionDetails } = post<Debugger.EvaluateOnCallFrameReturnType>(
      bridge.session,
      'Debugger.evaluateOnCallFrame',
      { callFrameId, expression: `[${expression}]`, silent: true },
    );
    return exceptionDetails ? undefined : { value: (bridge.valueOf(result) as unknown[])[0] };
  } catch {
    // The function belongs to another realm, whose objects the bridge cannot take.
    return undefined;
  }
}
