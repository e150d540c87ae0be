import { memoize } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import type { Parameter } from '../syntax/parameter-types.js';
import { type CallSignature, describeFunction, type FunctionDescription } from './description.js';
import { checkFunction } from './wrappers.js';

export type { Parameter };

/** A function's signature, as `signature` returns it. The object is frozen. */
export interface Signature {
  /** The function's name as `FUNC()` gives it, such as `Cart.add`. */
  readonly name: string;
  /** The parameters in order, without `this` and any that `bind` has filled. */
  readonly parameters: readonly Parameter[];
  /** The source text of the return type, if one is written. */
  readonly returnType: string | undefined;
  /**
   * The position of the function's name, or of its start if it has none, counted from 1. It is
   * `undefined` if the source is unknown.
   */
  readonly location:
    { readonly file: string; readonly line: number; readonly column: number } | undefined;
  /**
   * `'source'` if this was read from the original source. `'runtime'` if only the running code is
   * known, as always on Bun and Deno; then there are no types, and names may be minified.
   */
  readonly origin: 'source' | 'runtime';
  /**
   * Set for a built-in function, whose parameters can't be known and are listed as `...<native>`.
   */
  readonly native?: true;
  /** The overload signatures written above the implementation, if there are any. */
  readonly overloads?: readonly Signature[];
  /** The parameters and return type on one line, such as `(a: number, b = 2): void`. */
  toString(): string;
}

/**
 * Reads the parameters, defaults and types of a function or class from its original source.
 *
 * A class gives its constructor's parameters. A wrapper from `wraps` or `traced` gives those of the
 * function that it wraps.
 *
 * @throws `INVALID_ARGUMENT` if `fn` is not a function.
 * @example
 * ```ts
 * function send(to: string, retries = 3): void {}
 * String(signature(send)); // '(to: string, retries = 3): void'
 * signature(send).parameters[1]?.default; // '3'
 * ```
 */
export function signature(fn: Callable): Signature {
  return cachedSignature(describeFunction(checkFunction('signature', fn)));
}

/**
 * Returns the original source text of a function or class, with its types and comments and without
 * `export`. Where the source can't be found, it returns the running text.
 *
 * @throws `INVALID_ARGUMENT` if `fn` is not a function.
 * @example
 * ```ts
 * const double = (n: number): number => n * 2;
 * getSource(double); // '(n: number): number => n * 2'
 * ```
 */
export function getSource(fn: Callable): string {
  return describeFunction(checkFunction('getSource', fn)).text;
}

const cachedSignature = memoize((description: FunctionDescription): Signature => {
  const overloads = description.overloads?.map((overload) =>
    toPublicSignature(description, overload, undefined),
  );
  return toPublicSignature(description, description, overloads && Object.freeze(overloads));
});

function toPublicSignature(
  { name, location, origin, native }: FunctionDescription,
  { parameters, returnType }: CallSignature,
  overloads: Signature['overloads'],
): Signature {
  const list = parameters.map(({ written }) => written).join(', ');
  const text = returnType ? `(${list}): ${returnType.written}` : `(${list})`;
  const published = {
    name,
    parameters: Object.freeze(
      parameters.map(({ written: _written, keys: _keys, ...parameter }) =>
        Object.freeze(parameter),
      ),
    ),
    returnType: returnType?.text,
    location: location && Object.freeze(location),
    origin,
    ...(native && { native }),
    ...(overloads && { overloads }),
  };
  return Object.freeze(Object.defineProperty(published, 'toString', { value: () => text }));
}
