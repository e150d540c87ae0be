import type { AnyFunction, Callable } from '../shared/callable.js';
import { describeValue, invalidArgument, messageOf, WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { labelOf } from '../syntax/label.js';
import type { FunctionNode } from '../syntax/nodes.js';
import { valueParameters } from '../syntax/parameters.js';
import { hasInnerDefault, literalFactory, parseSignature } from '../syntax/signature-text.js';
import { callSignatureOf, describeFunction, overrideDescription } from './description.js';
import { recordFactoryCall } from './wrapper-factories.js';
import { checkFunction } from './wrappers.js';
import { wraps } from './wraps.js';

const LONGEST_SIGNATURE = 2000;

/**
 * Returns a function that calls `fn` but has the given signature: `signature`, `bindArgs`,
 * `callWith` and `length` all follow it, and its defaults are applied.
 *
 * @param text A parameter list with an optional return type, of at most 2,000 characters. Defaults
 * must be literals. They are created afresh for each call, and the text is never evaluated.
 * @throws `INVALID_ARGUMENT` if `fn` is not a function, `text` is not a valid parameter list, or a
 * default is not a literal.
 * @example
 * ```ts
 * const point = withSignature((...values) => values, '(x, y, label = null)');
 * point.length; // 2
 * point(1, 2); // [1, 2, null]
 * ```
 */
export function withSignature<Result>(
  fn: (...values: never[]) => Result,
  text: string,
): (...values: unknown[]) => Result {
  checkFunction('withSignature', fn);
  const declaration =
    typeof text === 'string' && text.length <= LONGEST_SIGNATURE ? parseSignature(text) : undefined;
  const declared = declaration && callSignatureOf(declaration);
  if (!declared || !isWellFormed(declared.parameters)) {
    throw invalidArgument(
      'withSignature',
      text,
      `a parameter list such as '(x, y = 1)', of at most ${LONGEST_SIGNATURE} characters`,
    );
  }
  const defaults = defaultFactoriesOf(declaration);
  const wrapper = wraps(function (this: unknown, ...values: unknown[]): unknown {
    defaults.forEach((createDefault, index) => {
      if (createDefault && values[index] === undefined) values[index] = createDefault();
    });
    return forward.whereamiApply(fn as AnyFunction, this, Array.from(values));
  }, fn as Callable);
  const firstUncounted = declared.parameters.findIndex(
    (each) => each.kind === 'rest' || each.default !== undefined,
  );
  Object.defineProperty(wrapper, 'length', {
    value: firstUncounted < 0 ? declared.parameters.length : firstUncounted,
  });
  overrideDescription(wrapper, () => {
    const { name, text: source, location } = describeFunction(fn);
    return { ...declared, name, text: source, location, origin: 'source' };
  });
  return recordFactoryCall(wrapper, 'withSignature', () => [fn, text]) as (
    ...values: unknown[]
  ) => Result;
}

/** Checks two rules that the parser does not: a rest parameter is last, and no name is repeated. */
function isWellFormed(parameters: readonly { name: string; kind: string }[]): boolean {
  const isRestLast = parameters.slice(0, -1).every(({ kind }) => kind !== 'rest');
  return isRestLast && new Set(parameters.map(({ name }) => name)).size === parameters.length;
}

/** For each parameter, a function that creates its default value, or `undefined` if it has none. */
function defaultFactoriesOf(declaration: FunctionNode): ((() => unknown) | undefined)[] {
  return valueParameters(declaration).map((parameter) => {
    const createDefault = parameter.initializer && literalFactory(parameter.initializer);
    try {
      // An invalid regular expression throws only when it is created.
      createDefault?.();
    } catch (error) {
      throw invalidDefault(labelOf(parameter), `is invalid (${messageOf(error)})`);
    }
    if (hasInnerDefault(parameter) || (parameter.initializer && !createDefault)) {
      throw invalidDefault(labelOf(parameter), 'is not a literal of a whole parameter');
    }
    return createDefault;
  });
}

function invalidDefault(parameter: string, problem: string): WhereamiError {
  return new WhereamiError(
    'INVALID_ARGUMENT',
    `The default in ${describeValue(parameter)} ${problem}`,
    'Use a string, number, boolean, null, or an array or object of those',
  );
}
