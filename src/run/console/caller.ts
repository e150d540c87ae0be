// Finds the call of a console method on the stack, below any wrappers that stand in between.
import { findCallers } from '../../callsite/callers.js';
import { originOf } from '../../callsite/origin.js';
import { UNKNOWN } from '../../callsite/site.js';
import type { Observation } from '../../debug/observation.js';
import { observeCall } from '../../debug/observe.js';
import { BoundedCache } from '../../shared/cache.js';
import { isUnknown } from '../../shared/errors.js';
import { offsetAt } from '../../shared/position.js';
import { type Boundary, captureFrames } from '../../stack/capture.js';
import type { Frame } from '../../stack/frame.js';

const MOST_WRAPPER_FRAMES = 12;
/** An engine points at the method's name, or at the parenthesis after `console[level]`. */
const BEFORE_METHOD = /\bconsole(?:\s*\??\.\s*|\[[^\]]+\](?:\?\.)?)$/;

const answers = new BoundedCache<string, boolean>(10_000);

/**
 * The place and labels of the running call of `boundary`, a console method. It is `undefined` if no
 * code of the program or of a library has made the call, as for `promise.then(console.log)`.
 */
export function observeConsoleCall(
  boundary: Boundary,
  values: readonly unknown[],
  isWrapped: boolean,
): Observation | undefined {
  const up = isWrapped ? countWrappers(boundary) : 0;
  if (up === undefined) return undefined;
  const observation = observeCall({ boundary, up, site: undefined }, values, 0);
  const { site, reason } = observation;
  if (site.file === UNKNOWN || site.file.startsWith('node:')) return undefined;
  const isOnlyAwaited = reason !== undefined && findCallers(boundary, up + 1)[up]?.frame.awaiting;
  return isOnlyAwaited ? undefined : observation;
}

/**
 * How many of the callers of `boundary` are wrappers: the first frame that is written as a call of
 * `console.something` is the real caller. It is `undefined` if there is no such frame.
 */
function countWrappers(boundary: Boundary): number | undefined {
  const call = captureFrames(boundary, MOST_WRAPPER_FRAMES).find(isConsoleCall);
  if (!call) return undefined;
  for (let count = 1; count <= MOST_WRAPPER_FRAMES; count++) {
    const frame = findCallers(boundary, count)[count - 1]?.frame;
    if (frame?.hash === call.hash && frame?.line === call.line && frame.column === call.column)
      return count - 1;
  }
  return undefined;
}

function isConsoleCall(frame: Frame): boolean {
  const { file, hash, line, column } = frame;
  if (file === undefined || file.startsWith('node:')) return false;
  const key = `${hash}:${line}:${column}`;
  return answers.get(key) ?? answers.set(key, readsAsConsoleCall({ ...frame, file }));
}

/** The running text is enough for this, and is there even for minified code without a map. */
function readsAsConsoleCall(frame: Frame & { file: string }): boolean {
  const origin = originOf(frame);
  const { source, position } = origin.compiled ?? origin;
  const offset = isUnknown(source) ? undefined : offsetAt(source, position);
  if (isUnknown(source) || offset === undefined) return false;
  const { text } = source;
  return (
    BEFORE_METHOD.test(text.slice(Math.max(0, offset - 80), offset)) ||
    text.startsWith('console.', offset)
  );
}
