// `vm` catches an error in native code and throws it again. In Node 20 and 22, a pause at that
// second throw makes the engine forget that the error must be reported, and a crash exits with 0.
import { dataOf } from '../../print/getters.js';
import type { AnyFunction } from '../../shared/callable.js';
import { loadBuiltin } from '../../shared/load.js';
import { isObject } from '../../shared/properties.js';
import type { Thread } from '../thread.js';
import type { Capture, ThrowFrame } from './capture.js';
import { catchesErrors } from './catching.js';

export const forgetsRethrows = parseInt(process.versions.v8) < 13;

const RETHROWING_SCRIPT =
  /^node:(?:vm|internal\/vm(?:\/module)?|internal\/modules\/esm\/module_job)$/;

const isRethrowing = ({ script }: ThrowFrame): boolean => RETHROWING_SCRIPT.test(script?.url ?? '');

/** Whether a throw with this stack will reach such native code, so that the next must not pause. */
export function headsForRethrow(thread: Thread, frames: readonly ThrowFrame[]): boolean {
  const index = frames.findIndex((frame) => !frame.isAwaiting && isRethrowing(frame));
  return index >= 0 && !frames.slice(0, index).some((frame) => catchesErrors(thread, frame));
}

/**
 * A stack overflow has no first pause at which to skip the second. So an error of a running script
 * is caught and thrown a third time, in JavaScript, which the engine reports as usual.
 */
export function rethrowScriptErrors(): void {
  const native = Object.getPrototypeOf(loadBuiltin('node:vm').Script.prototype) as Record<
    string,
    AnyFunction
  >;
  const run = native['runInContext'];
  if (!run) return;
  native['runInContext'] = function runInContext(this: unknown, ...values: unknown[]): unknown {
    try {
      return Reflect.apply(run, this, values);
      // oxlint-disable-next-line no-useless-catch -- the new throw is the point
    } catch (error) {
      throw error;
    }
  };
}

/**
 * Node runs the text of `-e` through a reference that it took before `rethrowScriptErrors`. A stack
 * overflow that leaves it, and that nothing has reported by the next turn, is thrown anew.
 */
export function rethrowIfLost(
  thread: Thread,
  { thrown, frames }: Capture,
  isReported: (thrown: unknown) => boolean,
): void {
  const isOverflow =
    isObject(thrown) && dataOf(thrown, 'message') === 'Maximum call stack size exceeded';
  if (frames[0]?.script?.url !== 'node:internal/vm' || !isOverflow) return;
  if (frames.some((frame) => catchesErrors(thread, frame))) return;
  loadBuiltin('node:timers').setImmediate(() => {
    if (!isReported(thrown)) throw thrown;
  });
}
