// Records which function each wrapper wraps, without adding a property to either.
import type { Callable } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';

const wrappedFunctions = new WeakMap<Callable, Callable>();

/** The function that `wrapper` directly wraps, or `undefined` if it is not a known wrapper. */
export function innerFunctionOf(wrapper: Callable): Callable | undefined {
  return wrappedFunctions.get(wrapper);
}

export function recordWrapper(wrapper: Callable, fn: Callable): void {
  wrappedFunctions.set(wrapper, fn);
}

/**
 * Returns the original function under any number of wrappers made by `wraps`, `traced` or
 * `withSignature`. A function that is not such a wrapper is returned as it is.
 *
 * @throws `INVALID_ARGUMENT` if `fn` is not a function.
 * @example
 * ```ts
 * const add = (a: number, b: number) => a + b;
 * const doubled = wraps((a: number, b: number) => 2 * add(a, b), add);
 * unwrap(doubled) === add; // true
 * ```
 */
export function unwrap<Fn extends Callable>(fn: Fn): Fn {
  let current: Callable = checkFunction('unwrap', fn);
  for (let next = wrappedFunctions.get(current); next; next = wrappedFunctions.get(current))
    current = next;
  return current as Fn;
}

/** Returns `fn`, or throws `INVALID_ARGUMENT`, naming `apiName`, if it is not a function. */
export function checkFunction<Fn>(apiName: string, fn: Fn): Fn {
  if (typeof fn !== 'function') throw invalidArgument(apiName, fn, 'a function or a class');
  return fn;
}
