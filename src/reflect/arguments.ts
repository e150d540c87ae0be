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
 * Arguments keyed by parameter name. A rest parameter gets an array, a parameter without an
 * argument is left out, and an argument without a parameter is `<arg 3>`.
 */
export function bindArgs(fn: Callable, args: ArrayLike<unknown>): Record<string, unknown> {
  checkFunction('bindArgs', fn);
  if (typeof args !== 'object' || typeof args?.length !== 'number') {
    throw invalidArgument('bindArgs', args, 'the arguments as an array');
  }
  const { parameters } = withTrueNames(describeFunction(fn));
  return Object.fromEntries(
    pairArguments(parameters, Array.from(args)).map(({ name, value }) => [name, value]),
  );
}

/** Calls a function, or constructs a class, with each parameter taken by name from `values`. */
export function callWith<Fn extends Callable>(fn: Fn, values: object): ResultOf<Fn> {
  checkFunction('callWith', fn);
  if (Object(values) !== values) throw invalidArgument('callWith', values, 'an object of values');
  const description = describeFunction(fn);
  const args = argumentsByName(description, values, []);
  // Not through `forward`, which would tell `argNames` that these are the caller's own arguments.
  const result = description.isClass
    ? new (fn as unknown as new (...values: unknown[]) => unknown)(...args)
    : (fn as AnyFunction)(...args);
  return result as ResultOf<Fn>;
}

/** `given`, with each argument that it lacks taken by its parameter's name from `values`. @internal */
export function argumentsByName(
  description: FunctionDescription,
  values: object,
  given: readonly unknown[],
): unknown[] {
  const { parameters, name } = withTrueNames(description, values);
  const args = given.map((value, index) => {
    const parameter = parameters[index];
    const isLeftOut =
      value === undefined && parameter?.kind === 'named' && has(values, parameter.name);
    return isLeftOut ? Reflect.get(values, parameter.name) : value;
  });
  const missing: string[] = [];
  for (const parameter of parameters.slice(given.length)) {
    if (parameter.kind === 'rest') args.push(...restFrom(values, parameter.name));
    else if (parameter.keys) args.push(patternFrom(values, parameter, missing));
    else if (has(values, parameter.name)) args.push(Reflect.get(values, parameter.name));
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

function restFrom(values: object, name: string): readonly unknown[] {
  const list: unknown = has(values, name) ? Reflect.get(values, name) : [];
  if (!Array.isArray(list)) throw invalidArgument(`The rest parameter ${name}`, list, 'an array');
  return list;
}

function patternFrom(
  values: object,
  { keys = [], optional }: ParameterDetails,
  missing: string[],
): unknown {
  const names = keys.flatMap(({ key }) => key ?? Object.keys(values));
  const found = names.filter((name) => has(values, name));
  if (optional && found.length === 0) return undefined;
  for (const { key, required } of keys) if (required && !found.includes(key!)) missing.push(key!);
  return Object.fromEntries(found.map((name) => [name, Reflect.get(values, name)]));
}

/** Inherited keys count, but not those that every object has, such as `constructor`. */
function has(values: object, key: string): boolean {
  return key in Object.prototype ? Object.hasOwn(values, key) : key in values;
}

/** Where a minifier can't be ruled out, a very short name is believed only if `values` has it. */
function withTrueNames(description: FunctionDescription, values?: object): FunctionDescription {
  const { name, native, renamed, parameters } = description;
  const named = parameters.filter(({ kind }) => kind !== 'destructured');
  const isDoubtful = (parameter: ParameterDetails): boolean =>
    renamed === true ||
    (renamed === 'maybe' &&
      values !== undefined &&
      parameter.name.length <= 2 &&
      !has(values, parameter.name));
  if (!native && !named.some(isDoubtful)) return description;
  const cause = `The parameters of ${name} have no known names, because it ${native ? 'is native' : 'may be minified and has no source'}`;
  throw new WhereamiError(
    'SOURCE_UNKNOWN',
    cause,
    'Build with a source map, or name them with withSignature',
  );
}
