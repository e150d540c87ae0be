import { runningText } from '../live/functions.js';
import { recordFactoryCall } from '../reflect/wrapper-factories.js';
import { checkFunction, unwrap } from '../reflect/wrappers.js';
import { copyFunctionMetadata, KIND_WRAPPERS } from '../reflect/wraps.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { runJob } from './pool.js';

let isPoolWorker = false;

/** Makes `parallel` functions run in place, since this thread is a worker already. */
export function markAsPoolWorker(): void {
  isPoolWorker = true;
}

/**
 * Runs a function in a worker thread, on copies of its arguments and of the variables that it uses.
 * Whatever the call changes is lost; only its result or error is copied back. The pool of threads
 * does not keep the process alive.
 *
 * @throws `CANNOT_PICKLE` if the function, an argument or the result cannot be copied.
 * @throws `WORKER_CRASHED` if the worker exits during the call. Later calls get a new worker.
 * @throws `MISSING_MODULE` if whereami-ts is bundled and not also installed.
 * @throws `INVALID_ARGUMENT` if `fn` is not a function.
 * @throws `UNSUPPORTED_RUNTIME` without Node's inspector.
 * @example
 * const factor = 3;
 * await runInWorker((n: number) => n * factor, 2); // 6
 */
export async function runInWorker<Values extends unknown[], Result>(
  fn: (...values: Values) => Result,
  ...values: Values
): Promise<Awaited<Result>> {
  return (await runJob({
    function: checkFunction('runInWorker', fn) as AnyFunction,
    this: undefined,
    arguments: values,
  })) as Awaited<Result>;
}

/** The type of `parallel`: a function wrapper, and a method decorator of either kind. */
export interface Parallel {
  /**
   * As a standard decorator, makes each call of an async method run in a worker thread, on copies
   * of `this` and the arguments. A call rejects as `runInWorker` does.
   *
   * @throws `INVALID_ARGUMENT` if the decorated member is not a method.
   * @example
   * class Series {
   *   start = 10;
   *   @parallel async plus(count: number) {
   *     return this.start + count;
   *   }
   * }
   * await new Series().plus(4); // 14
   */
  <Method extends (...values: never[]) => Promise<unknown>>(
    method: Method,
    context: { readonly kind: 'method' },
  ): Method;
  /**
   * As a decorator under `experimentalDecorators`, makes each call of an async method run in a
   * worker thread. It is written `@parallel`, as the standard decorator is.
   *
   * @throws `INVALID_ARGUMENT` if the decorated member is not a method.
   */
  (holder: object, key: string | symbol, descriptor: PropertyDescriptor): void;
  /**
   * Wraps a function so that each call runs in a worker thread, on copies of its arguments and of
   * the variables that it uses. A call rejects as `runInWorker` does.
   *
   * @throws `INVALID_ARGUMENT` if `fn` is not a function.
   * @example
   * const square = parallel((n: number) => n * n);
   * await square(7); // 49
   */
  <Values extends unknown[], Result>(
    fn: (...values: Values) => Result,
  ): (...values: Values) => Promise<Awaited<Result>>;
}

/**
 * Makes each call of a function or an async method run in a worker thread, as `runInWorker` does.
 * Inside a worker, such a function runs in place. Use it as `parallel(fn)` or as `@parallel`.
 *
 * @throws `INVALID_ARGUMENT` for anything but a function or a method. A call rejects with the codes
 *   of `runInWorker`, such as `CANNOT_PICKLE` and `WORKER_CRASHED`.
 * @example
 * const square = parallel((n: number) => n * n);
 * await Promise.all([square(2), square(3)]); // [4, 9]
 */
export const parallel = function parallel(
  target: unknown,
  context?: unknown,
  descriptor?: PropertyDescriptor,
): unknown {
  const isExperimental = typeof context === 'string' || typeof context === 'symbol';
  const fn: unknown = isExperimental ? descriptor?.value : target;
  const kind = (context as DecoratorContext | undefined)?.kind ?? 'method';
  if (typeof fn !== 'function' || kind !== 'method')
    throw invalidArgument('parallel', fn, 'a function, or decorate a method');
  return isExperimental
    ? { ...descriptor, value: createParallelWrapper(fn as Callable) }
    : createParallelWrapper(fn as Callable);
} as Parallel;

export function createParallelWrapper(fn: Callable): Callable {
  // `this` is sent only if the function uses it, or `module.fn()` would pickle the whole module.
  const usesThis = /\b(?:this|super)\b/.test(runningText(unwrap(fn)));
  const wrapper = KIND_WRAPPERS.async(function (this: unknown, ...values: unknown[]): unknown {
    if (isPoolWorker) return forward.whereamiApply(fn, this, values);
    return runJob({
      function: fn as AnyFunction,
      this: usesThis ? this : undefined,
      arguments: values,
    });
  });
  return recordFactoryCall(copyFunctionMetadata(wrapper, fn), 'parallel', () => [fn]);
}
