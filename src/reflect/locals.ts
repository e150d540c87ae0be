import { type Caller, findCallers, trustedSite } from '../callsite/callers.js';
import { runningNodeAt } from '../callsite/running-place.js';
import { offsetInScript } from '../callsite/running.js';
import { UNKNOWN } from '../callsite/site.js';
import { pauseAt, variablesOf } from '../callsite/variables.js';
import { type InspectorBridge, withBridge } from '../live/bridge.js';
import { allFunctions, inspectFunction, runningText, scopesOf } from '../live/functions.js';
import { type PausedFrame, readPausedFrame, withUnavailableValuesOmitted } from '../live/pause.js';
import { requireNode } from '../live/session.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown, WhereamiError } from '../shared/errors.js';
import { comparePositions } from '../shared/position.js';
import { constantCalleeAt } from '../syntax/find-call.js';
import { callersUpTo } from './where.js';

/**
 * Returns a copy of a running function's variables, under their names in the original source. At
 * the top level, these are the module's variables.
 *
 * A variable is left out if its declaration has not run yet, or if a minifier or the engine has
 * removed it. Each call pauses the program through the inspector for tens of milliseconds.
 *
 * @param up How many frames to go up: 0 is the function that calls `locals`, and 1 is its caller.
 * @throws `NO_SUCH_FRAME` if the stack is not that deep, or the frame is awaiting or was inlined.
 * @throws `SOURCE_UNKNOWN` if the original source is missing or has been edited.
 * @throws `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 * @throws `UNSUPPORTED_RUNTIME` on Bun and Deno.
 * @example
 * ```ts
 * function charge(amount: number) {
 *   const cents = amount * 100;
 *   return locals();
 * }
 * charge(2); // { amount: 2, cents: 200 }
 * ```
 */
export function locals(up = 0): Record<string, unknown> {
  requireNode();
  const callers = callersUpTo('locals', locals, up);
  const { file, call } = trustedSite(callers, up);
  if (up > 0 && file === UNKNOWN && callers[up]!.site.file !== UNKNOWN && isUnknown(call)) {
    const cause = `The frame is unknown, because ${call.reason}`;
    throw new WhereamiError('NO_SUCH_FRAME', cause, 'Use a build that does not inline');
  }
  const visible = variablesOf(pauseAt(callers)).filter(({ held, shadowed }) => held && !shadowed);
  return Object.fromEntries(visible.map(({ name, held }) => [name, held!.value]));
}

/**
 * Returns the function object that is running, as `arguments.callee` does outside strict mode. It
 * pauses the program, and unless that function was called by a plain name it searches the heap, which
 * is slow.
 *
 * @param up How many frames to go up: 0 is the function that calls this, and 1 is its caller.
 * @returns `undefined` at the top level of a module, for a frame that is awaiting or was inlined,
 * and when that search finds two closures of the same code that have captured the same values.
 * @throws `NO_SUCH_FRAME` if the stack is not that deep.
 * @throws `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 * @throws `UNSUPPORTED_RUNTIME` on Bun and Deno.
 * @example
 * ```ts
 * function retry() {
 *   return currentFunction();
 * }
 * retry() === retry; // true
 * ```
 */
export function currentFunction(up = 0): Callable | undefined {
  requireNode();
  const callers = callersUpTo('currentFunction', currentFunction, up);
  if (callers.some(isInlinedOrAwaiting) || callers[up]!.site.function === '<module>')
    return undefined;
  // The engine reveals a frame's function only for sloppy-mode code.
  const reported = callers[up]!.frame.site?.getFunction() as Callable | undefined;
  if (reported) return reported;
  const frame = pauseAt(callers);
  const called = calledByName(findCallers(currentFunction, up + 2), up);
  return withBridge((bridge) => {
    if (called && hasCodeOf(called, frame, bridge)) return called;
    const closures = allFunctions(bridge).filter((fn) => hasCodeOf(fn, frame, bridge));
    const matching =
      closures.length > 1 ? closures.filter((fn) => hasScopesOf(fn, frame, bridge)) : closures;
    return matching.length === 1 ? matching[0] : undefined;
  });
}

/** What the frame below `up` has called, if it did so by a name that is never assigned again. */
function calledByName(callers: readonly Caller[], up: number): Callable | undefined {
  const caller = callers[up + 1];
  const isDirect = caller && !caller.indirect && !caller.frame.file?.startsWith('node:');
  const frame = isDirect ? readPausedFrame(callers.map((each) => each.frame)) : undefined;
  const name = frame && constantCalleeAt(runningNodeAt(frame));
  const value =
    name && frame.scopes.find(({ variables }) => variables.has(name))?.variables.get(name);
  return typeof value === 'function' ? (value as Callable) : undefined;
}

function isInlinedOrAwaiting({ site, frame }: Caller): boolean {
  return site.inlined === true || frame.awaiting;
}

/** Whether `fn` was created from the same function literal as the one running in the frame. */
function hasCodeOf(
  fn: Callable,
  { script, function: start }: PausedFrame,
  bridge: InspectorBridge,
): boolean {
  // Inspecting every function in the process would take seconds, so the text rules most out first.
  const text = runningText(fn);
  const offset = offsetInScript(script, start) ?? 0;
  const around = script.text.slice(Math.max(0, offset - text.length), offset + text.length);
  if (!around.includes(text)) return false;
  const { location } = inspectFunction(fn, bridge);
  return location?.scriptId === start.scriptId && comparePositions(location, start) === 0;
}

/** Whether `fn` captured the same values as the frame. Nothing else tells two closures apart. */
function hasScopesOf(fn: Callable, frame: PausedFrame, bridge: InspectorBridge): boolean {
  const own = withUnavailableValuesOmitted(() => scopesOf(fn, bridge)).flatMap((scope) => [
    ...scope,
  ]);
  const captured = frame.scopes
    .filter((scope) => !scope.own)
    .flatMap(({ variables }) => [...variables]);
  return (
    own.length === captured.length &&
    own.every(
      ([name, value], index) =>
        name === captured[index]![0] && Object.is(value, captured[index]![1]),
    )
  );
}
