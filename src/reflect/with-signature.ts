import type { AnyFunction, Callable } from '../shared/callable.js';
import { describeValue, invalidArgument, messageOf, WhereamiError } from '../shared/errors.js';
import { forward } from '../shared/forward.js';
import { labelOf } from '../syntax/label.js';
import type { FunctionNode } from '../syntax/nodes.js';
import {
  hasInnerDefault,
  literalMaker,
  parseSignature,
  valueParameters,
} from '../syntax/parameters.js';
import { describeFunction, headOf, overrideDescription } from './description.js';
import { recordFactoryCall } from './wrapper-factories.js';
import { checkFunction } from './wrappers.js';
import { wraps } from './wraps.js';

const LONGEST_SIGNATURE = 2000;

/** A function that calls `fn`, reports this signature, and applies its defaults, which are literals. */
export function withSignature<Result>(
  fn: (...values: never[]) => Result,
  text: string,
): (...values: unknown[]) => Result {
  checkFunction('withSignature', fn);
  const declaration =
    typeof text === 'string' && text.length <= LONGEST_SIGNATURE ? parseSignature(text) : undefined;
  const head = declaration && headOf(declaration);
  if (!head || !isWellFormed(head.parameters)) {
    throw invalidArgument(
      'withSignature',
      text,
      `a parameter list such as '(x, y = 1)', of at most ${LONGEST_SIGNATURE} characters`,
    );
  }
  const makers = defaultMakers(declaration);
  const wrapper = wraps(function (this: unknown, ...values: unknown[]): unknown {
    makers.forEach((make, index) => {
      if (make && values[index] === undefined) values[index] = make();
    });
    return forward.whereamiApply(fn as AnyFunction, this, Array.from(values));
  }, fn as Callable);
  const firstUncounted = head.parameters.findIndex(
    (each) => each.kind === 'rest' || each.default !== undefined,
  );
  Object.defineProperty(wrapper, 'length', {
    value: firstUncounted < 0 ? head.parameters.length : firstUncounted,
  });
  overrideDescription(wrapper, () => {
    const { name, text: source, location } = describeFunction(fn);
    return { ...head, name, text: source, location, origin: 'source' };
  });
  return recordFactoryCall(wrapper, 'withSignature', () => [fn, text]) as (
    ...values: unknown[]
  ) => Result;
}

/** The parser leaves these two rules to the type checker. */
function isWellFormed(parameters: readonly { name: string; kind: string }[]): boolean {
  const isRestLast = parameters.slice(0, -1).every(({ kind }) => kind !== 'rest');
  return isRestLast && new Set(parameters.map(({ name }) => name)).size === parameters.length;
}

function defaultMakers(declaration: FunctionNode): ((() => unknown) | undefined)[] {
  return valueParameters(declaration).map((parameter) => {
    const make = parameter.initializer && literalMaker(parameter.initializer);
    let trouble =
      hasInnerDefault(parameter) || (parameter.initializer && !make)
        ? 'is not a literal of a whole parameter'
        : undefined;
    try {
      make?.();
    } catch (error) {
      trouble = `is invalid (${messageOf(error)})`;
    }
    if (trouble === undefined) return make;
    const cause = `The default in ${describeValue(labelOf(parameter))} ${trouble}`;
    throw new WhereamiError(
      'INVALID_ARGUMENT',
      cause,
      'Use a string, number, boolean, null, or an array or object of those',
    );
  });
}
