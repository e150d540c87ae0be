// A logpoint belongs to a place in the code, so every call of that code hits it. The async context
// says which traced call is running, but an untraced call made inside that one shares its context.
// The stack tells the two apart: only the traced call stands directly on one of the markers here.
import { runningNodeAt } from '../../callsite/running-place.js';
import { memoize } from '../../shared/cache.js';
import type { AnyFunction } from '../../shared/callable.js';
import { forward } from '../../shared/forward.js';
import { comparePositions } from '../../shared/position.js';
import { type Boundary, captureFrames } from '../../stack/capture.js';
import type { Frame } from '../../stack/frame.js';
import { enclosingFunction } from '../../syntax/enclosing.js';
import type { Node } from '../../syntax/parse.js';
import type { LinePlan, Point } from './plan.js';

/** A frame is known by these names, which minifiers keep. An awaiting function has a frame too. */
export const markers = {
  whereamiCall(fn: AnyFunction, values: unknown[]): unknown {
    return forward.whereamiApply(fn, undefined, values);
  },
  async whereamiAwait<Value>(promise: Promise<Value>): Promise<Value> {
    return await promise;
  },
};

/**
 * - `traced` and `untraced`: the call of the function that has hit the logpoint, or that the inner
 *   function which has hit it was called from.
 * - `unknown`: the stack shows no start of such a call, as in a timer or a compiled async function.
 * - `throw`: no hit at all. Where exceptions pause, Node 20 runs a logpoint again at a throw.
 */
export type Caller = 'traced' | 'untraced' | 'unknown' | 'throw';

/** Enough for the logpoint's own frames, a compiler's helpers and a few wrappers. */
const OWN_LIMIT = 16;
const CALLBACK_LIMIT = 40;

/** `boundary` is a function that the logpoint has called. */
export function callerOfHit(plan: LinePlan, point: Point, boundary: Boundary): Caller {
  const isOwn = point.owner === plan.written;
  const frames = captureFrames(boundary, isOwn ? OWN_LIMIT : CALLBACK_LIMIT);
  const top = frames.findIndex(({ hash }) => hash === plan.script.hash);
  if (top < 0 || comparePositions(frames[top]!, point.position) !== 0) return 'throw';
  let bodies = 0;
  let hasStart = false;
  for (const frame of frames.slice(top)) {
    if (isMarker(frame)) return bodies > 0 ? 'traced' : 'unknown';
    const fn = frame.hash === plan.script.hash ? functionAt(plan, frame) : undefined;
    if (fn === plan.body && ++bodies > 1) return 'untraced';
    hasStart ||= fn === plan.running;
  }
  // An async generator that goes on in order to end has nothing below it that the engine can show.
  const isResumed =
    !point.isEntry && frames.slice(top + 1).every(({ file }) => file?.startsWith('node:'));
  return hasStart && !(isOwn && isResumed) ? 'untraced' : 'unknown';
}

function isMarker({ site }: Frame): boolean {
  return Object.hasOwn(markers, site?.getFunctionName() ?? '');
}

const functionsOf = memoize((_plan: LinePlan) => new Map<string, Node | undefined>());

function functionAt(plan: LinePlan, position: Frame): Node | undefined {
  const [known, key] = [functionsOf(plan), `${position.line}:${position.column}`];
  if (!known.has(key))
    known.set(key, enclosingFunction(runningNodeAt({ script: plan.script, position })));
  return known.get(key);
}
