import { runningText } from '../live/functions.js';
import { argumentsByName } from '../reflect/arguments.js';
import { describeFunction } from '../reflect/description.js';
import { wraps } from '../reflect/wraps.js';
import type { Callable } from '../shared/callable.js';
import { invalidArgument } from '../shared/errors.js';
import { forward } from '../shared/forward.js';

/** The public functions of a module, with every parameter optional. */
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

/** Each public function as a method, whose missing arguments come by name from `settings` at each call. */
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
        !name.startsWith('_') && typeof fn === 'function' && !/^class[\s{]/.test(runningText(fn)),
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
