import { runningText } from '../live/functions.js';
import { argumentsByName } from '../reflect/arguments.js';
import { describeFunction } from '../reflect/description.js';
import { wraps } from '../reflect/wraps.js';
import { type Callable, isClassText } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { forward } from '../shared/forward.js';

/**
 * What `methodsFrom` returns: the functions of `Functions` whose names don't start with `_`, with
 * every parameter optional.
 */
export type Methods<Functions> = {
  [
    Key in keyof Functions as Key extends `_${string}`
      ? never
      : Functions[Key] extends (...values: never[]) => unknown
        ? Key
        : never
  ]: Functions[Key] extends (...values: infer Values) => infer Result
    ? (...values: Partial<Values>) => Result
    : never;
};

/**
 * Turns the functions of a module or object into methods with shared defaults. An argument that is
 * missing or `undefined` is read from `settings`, by the parameter's name, at the time of the call.
 * Classes, and names that start with `_`, are left out.
 *
 * @throws `INVALID_ARGUMENT` if `functions` or `settings` is not an object. A method throws
 *   `MISSING_ARGUMENT` if neither the call nor `settings` has a required argument.
 * @example
 * const url = (path: string, host: string) => host + path;
 * const api = methodsFrom({ url }, { host: 'shop' });
 * api.url('/cart'); // 'shop/cart'
 * api.url('/cart', 'test'); // 'test/cart'
 */
export function methodsFrom<Functions extends object>(
  functions: Functions,
  settings: object,
): Methods<Functions> {
  if (Object(functions) !== functions)
    throw invalidArgument('methodsFrom', functions, 'a module, or an object of functions');
  if (Object(settings) !== settings)
    throw invalidArgument('methodsFrom', settings, 'an object of settings');
  const methods = Object.entries(functions)
    .filter(
      ([name, fn]) =>
        !name.startsWith('_') && typeof fn === 'function' && !isClassText(runningText(fn)),
    )
    .map(([name, fn]: [string, Callable]) => {
      const method = (...given: unknown[]): unknown =>
        forward.whereamiApply(
          fn,
          functions,
          argumentsByName(describeFunction(fn), settings, given),
        );
      return [name, wraps(method, fn)];
    });
  return Object.fromEntries(methods) as Methods<Functions>;
}
