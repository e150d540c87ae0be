import type { AnyFunction, Callable } from '../shared/callable.js';
import { invalidArgument, WhereamiError } from '../shared/errors.js';
import type { ParameterDetails } from '../syntax/parameter-types.js';
import { describeFunction, type FunctionDescription } from './description.js';
import { pairArguments } from './pairing.js';
import { checkFunction } from './wrappers.js';

type ResultOf<Fn> = Fn extends (...values: never[]) => infer Result
  ? Result
  : Fn extends abstract new (...values: never[]) => infer Instance
    ? Instance
    : never;

/**
 * Pairs arguments with a function's parameter names, without calling it.
 *
 * A rest parameter gets an array, and a parameter without an argument is left out. An argument
 * without a parameter is keyed by its position, as in `<arg 3>`.
 *
 * @param fn A function or a class.
 * @param args The arguments, as an array or an `arguments` object.
 * @throws `SOURCE_UNKNOWN` if `fn` is native, or is minified and has no source map.
 * @throws `INVALID_ARGUMENT` if `fn` is not a function or `args` is not array-like.
 * @example
 * ```ts
 * function send(to: string, retries = 3) {}
 * bindArgs(send, ['ann', 1]); // { to: 'ann', retries: 1 }
 * ```
 */
export function bindArgs(fn: Callable, args: ArrayLike<unknown>): Record<string, unknown> {
  checkFunction('bindArgs', fn);
  if (typeof args !== 'object' || typeof args?.length !== 'number') {
    throw invalidArgument('bindArgs', args, 'the arguments as an array');
  }
  const { parameters } = requireOriginalNames(describeFunction(fn));
  return Object.fromEntries(
    pairArguments(parameters, Array.from(args)).map(({ name, value }) => [name, value]),
  );
}

/**
 * Calls a function, or constructs a class, taking each argument from `values` by parameter name.
 *
 * An object pattern is filled from the keys that it reads, and a rest parameter from an array under
 * its name. Other keys are ignored.
 *
 * @returns What `fn` returns, or the new instance.
 * @throws `MISSING_ARGUMENT` if `values` has no key for a required parameter.
 * @throws `SOURCE_UNKNOWN` if `fn` is native, or is minified and has no source map.
 * @throws `INVALID_ARGUMENT` if `fn` is not a function, `values` is not an object, or the value for
 * a rest parameter is not an array.
 * @example
 * ```ts
 * const send = (to: string, retries = 3) => `${to} × ${retries}`;
 * callWith(send, { to: 'bob', unused: true }); // 'bob × 3'
 * ```
 */
export function callWith<Fn extends Callable>(fn: Fn, values: object): ResultOf<Fn> {
  checkFunction('callWith', fn);
  if (Object(values) !== values) throw invalidArgument('callWith', values, 'an object of values');
  const description = describeFunction(fn);
  const args = argumentsByName(description, values, []);
  // This call avoids `forward`, which would make `argNames` report the arguments of `callWith` as
  // those of `fn`.
  const result = description.isClass
    ? new (fn as unknown as new (...values: unknown[]) => unknown)(...args)
    : (fn as AnyFunction)(...args);
  return result as ResultOf<Fn>;
}

/**
 * Completes the positional arguments in `given` with entries of `values`, matched by parameter
 * name. For `(a, b, c)`, the arguments `[1, undefined]` and `{ b: 2, c: 3 }` give `[1, 2, 3]`.
 *
 * @internal
 */
export function argumentsByName(
  description: FunctionDescription,
  values: object,
  given: readonly unknown[],
): unknown[] {
  const { parameters, name } = requireOriginalNames(description, values);
  const args = given.map((value, index) => {
    const parameter = parameters[index];
    const isLeftOut =
      value === undefined && parameter?.kind === 'named' && hasKey(values, parameter.name);
    return isLeftOut ? Reflect.get(values, parameter.name) : value;
  });
  const missing: string[] = [];
  for (const parameter of parameters.slice(given.length)) {
    if (parameter.kind === 'rest') args.push(...restArgumentsFrom(values, parameter.name));
    else if (parameter.keys) args.push(objectArgumentFrom(values, parameter, missing));
    else if (hasKey(values, parameter.name)) args.push(Reflect.get(values, parameter.name));
    else if (parameter.optional) args.push(undefined);
    else missing.push(parameter.name);
  }
  if (missing.length > 0) {
    const cause = `${name} needs a value for ${missing.join(', ')}`;
    throw new WhereamiError(
      'MISSING_ARGUMENT',
      cause,
      'Add each as a key, with undefined if that is meant',
    );
  }
  while (args.length > given.length && args.at(-1) === undefined) args.pop();
  return args;
}

function restArgumentsFrom(values: object, name: string): readonly unknown[] {
  const list: unknown = hasKey(values, name) ? Reflect.get(values, name) : [];
  if (!Array.isArray(list)) throw invalidArgument(`The rest parameter ${name}`, list, 'an array');
  return list;
}

/** Builds the argument for an object pattern, and adds any required key it lacks to `missing`. */
function objectArgumentFrom(
  values: object,
  { keys = [], optional }: ParameterDetails,
  missing: string[],
): unknown {
  const names = keys.flatMap(({ key }) => key ?? Object.keys(values));
  const found = names.filter((name) => hasKey(values, name));
  if (optional && found.length === 0) return undefined;
  for (const { key, required } of keys) if (required && !found.includes(key!)) missing.push(key!);
  return Object.fromEntries(found.map((name) => [name, Reflect.get(values, name)]));
}

/** Inherited keys count, except those that every object has, such as `constructor`. */
function hasKey(values: object, key: string): boolean {
  return key in Object.prototype ? Object.hasOwn(values, key) : key in values;
}

/**
 * Returns `description`, or throws `SOURCE_UNKNOWN` if its parameter names are not the original
 * ones. Where the runtime can't tell whether the code is minified, a name of one or two characters
 * is accepted only if `values` has it as a key.
 */
function requireOriginalNames(
  description: FunctionDescription,
  values?: object,
): FunctionDescription {
  const { name, native, renamed, parameters } = description;
  const named = parameters.filter(({ kind }) => kind !== 'destructured');
  const mayBeMinified = (parameter: ParameterDetails): boolean =>
    renamed === true ||
    (renamed === 'maybe' &&
      values !== undefined &&
      parameter.name.length <= 2 &&
      !hasKey(values, parameter.name));
  if (!native && !named.some(mayBeMinified)) return description;
  const reason = native ? 'is native' : 'may be minified and has no source';
  const cause = `The parameters of ${name} have no known names, because it ${reason}`;
  throw new WhereamiError(
    'SOURCE_UNKNOWN',
    cause,
    'Build with a source map, or name them with withSignature',
  );
}
