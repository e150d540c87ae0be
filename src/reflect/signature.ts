import { memoize } from '../shared/cache.js';
import type { Callable } from '../shared/callable.js';
import type { Parameter } from '../syntax/parameter-types.js';
import { describeFunction, type FunctionDescription, type Head } from './description.js';
import { checkFunction } from './wrappers.js';

export type { Parameter };

/** Frozen. As a string it is `(a: number, b = 2): void`. */
export interface Signature {
  /** As `FUNC()` gives it: `Cart.add`. */
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** As source text. */
  readonly returnType: string | undefined;
  /** Where the function's name, or else the function, stands in the source. */
  readonly location:
    { readonly file: string; readonly line: number; readonly column: number } | undefined;
  /** With `'runtime'` there are no types, and names are those of the running code. */
  readonly origin: 'source' | 'runtime';
  /** Its parameters can't be known, and are listed as `...<native>`. */
  readonly native?: true;
  /** The signatures written above the implementation. */
  readonly overloads?: readonly Signature[];
  toString(): string;
}

/** The parameters of a function or class, as they were typed. Wrappers are seen through. */
export function signature(fn: Callable): Signature {
  return signatureOf(describeFunction(checkFunction('signature', fn)));
}

/** The original text of a function or class; the running text where there is no source. */
export function getSource(fn: Callable): string {
  return describeFunction(checkFunction('getSource', fn)).text;
}

const signatureOf = memoize((description: FunctionDescription): Signature => {
  const overloads = description.overloads?.map((head) => publish(description, head, undefined));
  return publish(description, description, overloads && Object.freeze(overloads));
});

function publish(
  { name, location, origin, native }: FunctionDescription,
  { parameters, returnType }: Head,
  overloads: Signature['overloads'],
): Signature {
  const text = `(${parameters.map(({ written }) => written).join(', ')})${returnType ? `: ${returnType.written}` : ''}`;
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
