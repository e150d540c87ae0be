import { type Caller, trustedSite } from '../callsite/callers.js';
import { offsetInScript } from '../callsite/running.js';
import { UNKNOWN } from '../callsite/site.js';
import { pauseAt, variablesOf } from '../callsite/variables.js';
import { type Bridge, withBridge } from '../live/bridge.js';
import { allFunctions, inspectFunction, runningText, scopesOf } from '../live/functions.js';
import { type PausedFrame, withUnavailableValuesOmitted } from '../live/pause.js';
import { requireNode } from '../live/session.js';
import type { Callable } from '../shared/callable.js';
import { isUnknown, WhereamiError } from '../shared/errors.js';
import { comparePositions } from '../shared/position.js';
import { callersUpTo } from './where.js';

/** A copy of a frame's variables. Those that have no value yet, or none any more, are left out. */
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

/** The very function object of a frame, or `undefined` where it can't be told from its twins. */
export function currentFunction(up = 0): Callable | undefined {
  requireNode();
  const callers = callersUpTo('currentFunction', currentFunction, up);
  if (callers.some(isDoubtful) || callers[up]!.site.function === '<module>') return undefined;
  // Sloppy-mode code is the one case in which the engine says it outright.
  const told = callers[up]!.frame.site?.getFunction() as Callable | undefined;
  if (told) return told;
  const frame = pauseAt(callers);
  return withBridge((bridge) => {
    const twins = allFunctions(bridge).filter((fn) => isMadeFrom(fn, frame, bridge));
    const fitting = twins.length > 1 ? twins.filter((fn) => hasScopesOf(fn, frame, bridge)) : twins;
    return fitting.length === 1 ? fitting[0] : undefined;
  });
}

function isDoubtful({ site, frame }: Caller): boolean {
  return site.inlined === true || frame.awaiting;
}

function isMadeFrom(
  fn: Callable,
  { script, function: start }: PausedFrame,
  bridge: Bridge,
): boolean {
  // Asking the engine about each function of the process would take seconds; the text is a sieve.
  const text = runningText(fn);
  const offset = offsetInScript(script, start) ?? 0;
  const around = script.text.slice(Math.max(0, offset - text.length), offset + text.length);
  if (!around.includes(text)) return false;
  const { location } = inspectFunction(fn, bridge);
  return location?.scriptId === start.scriptId && comparePositions(location, start) === 0;
}

/** Closures of one function differ only in what they have captured. */
function hasScopesOf(fn: Callable, frame: PausedFrame, bridge: Bridge): boolean {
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
