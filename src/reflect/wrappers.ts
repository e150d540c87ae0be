import type { Callable } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';

const inner = new WeakMap<Callable, Callable>();

export function innerFunctionOf(wrapper: Callable): Callable | undefined {
  return inner.get(wrapper);
}

export function recordWrapper(wrapper: Callable, fn: Callable): void {
  inner.set(wrapper, fn);
}

/** The innermost function under any number of wrappers; `fn` itself if it wraps none. */
export function unwrap<Fn extends Callable>(fn: Fn): Fn {
  let current: Callable = checkFunction('unwrap', fn);
  for (let next = inner.get(current); next; next = inner.get(current)) current = next;
  return current as Fn;
}

export function checkFunction<Fn>(apiName: string, fn: Fn): Fn {
  if (typeof fn !== 'function') throw invalidArgument(apiName, fn, 'a function or a class');
  return fn;
}
