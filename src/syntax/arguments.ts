// Describes a call's arguments as plain data: their labels, and what the syntax says of their
// values.
import { enclosingFunction } from './enclosing.js';
import { type Invocation, invocationOf } from './find-call.js';
import { labelOf } from './label.js';
import {
  isFunction,
  memberOf,
  nameOf,
  outermostExpression,
  skipOuterExpressions,
} from './nodes.js';
import { type Node, ts } from './parse.js';
import { findDeclaration, isReassigned, isWritten, referencesTo } from './scope.js';

/** One argument of a call, as plain data. */
export interface Argument {
  /** The argument's source text on one line, including the `...` of a spread. */
  readonly label: string;
  readonly spread: boolean;
  /** The argument is a literal, so a label would only repeat its value. */
  readonly literal: boolean;
  /**
   * The value or type that the syntax guarantees. If the actual value differs, it came from some
   * other call, and the label does not apply.
   */
  readonly expected?: { readonly value: unknown } | { readonly type: 'object' | 'function' };
  /**
   * The index of the enclosing function's parameter that this argument passes on unchanged. For a
   * spread, it is the index from which all remaining arguments are passed on.
   */
  readonly parameter?: number;
}

/** The arguments that a call passes, or `undefined` if the syntax doesn't show which they are. */
export function argumentsOf({ args, isAppliedArray }: Invocation): Argument[] | undefined {
  return args?.map((node) => {
    const spread = isAppliedArray || ts.isSpreadElement(node);
    const value = skipOuterExpressions(ts.isSpreadElement(node) ? node.expression : node);
    return {
      label: (isAppliedArray ? '...' : '') + labelOf(node),
      spread,
      literal: !spread && isLiteral(value),
      expected: spread ? undefined : expectationOf(value),
      parameter: forwardedParameter(value, spread),
    };
  });
}

/** The value of a string, number, bigint, boolean, `null` or `undefined` literal. */
export function primitiveOf(node: Node): { value: unknown } | undefined {
  if (ts.isStringLiteralLike(node)) return { value: node.text };
  if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
  if (ts.isBigIntLiteral(node)) return { value: BigInt(node.text.slice(0, -1)) };
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { value: true };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { value: false };
  if (node.kind === ts.SyntaxKind.NullKeyword) return { value: null };
  if (ts.isIdentifier(node) && nameOf(node) === 'undefined') return { value: undefined };
  if (!ts.isPrefixUnaryExpression(node)) return undefined;
  const operand = primitiveOf(node.operand)?.value;
  if (typeof operand !== 'number' && typeof operand !== 'bigint') return undefined;
  if (node.operator === ts.SyntaxKind.MinusToken) return { value: -operand };
  return node.operator === ts.SyntaxKind.PlusToken ? { value: operand } : undefined;
}

function isLiteral(expression: Node): boolean {
  const node = skipOuterExpressions(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isLiteral);
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.every(
      (property) =>
        ts.isPropertyAssignment(property) &&
        !ts.isComputedPropertyName(property.name) &&
        isLiteral(property.initializer),
    );
  }
  return ts.isRegularExpressionLiteral(node) || primitiveOf(node) !== undefined;
}

function expectationOf(node: Node): Argument['expected'] {
  if (isFunction(node) || ts.isClassExpression(node)) return { type: 'function' };
  const isObject =
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isRegularExpressionLiteral(node);
  return isObject ? { type: 'object' } : primitiveOf(node);
}

/**
 * Computes `Argument.parameter`. In `(a, ...rest) => f(a, ...rest)`, it is 0 for `a` and 1 for
 * `rest`. A parameter that has a default or is reassigned may hold another value, and gives
 * `undefined`.
 */
function forwardedParameter(node: Node, spread: boolean): number | undefined {
  const owner = ts.isIdentifier(node) ? enclosingFunction(node) : undefined;
  if (!owner || !isFunction(owner)) return undefined;
  const name = nameOf(node)!;
  if (name === 'arguments') return spread && !ts.isArrowFunction(owner) ? 0 : undefined;
  const parameters = owner.parameters.filter((parameter) => nameOf(parameter.name) !== 'this');
  const index = parameters.findIndex((parameter) => nameOf(parameter.name) === name);
  const parameter = parameters[index];
  if (!parameter || parameter.initializer || findDeclaration(name, node) !== parameter) {
    return undefined;
  }
  if (spread !== Boolean(parameter.dotDotDotToken) || isReassigned(parameter)) return undefined;
  return !spread || referencesTo(parameter).every(onlyReadsArray) ? index : undefined;
}

/** Whether a use of a rest parameter is sure to leave it unchanged, unlike `values.reverse()`. */
function onlyReadsArray(reference: Node): boolean {
  const { parent } = outermostExpression(reference);
  if (ts.isSpreadElement(parent) || ts.isForOfStatement(parent)) return true;
  if (ts.isCallExpression(parent)) return invocationOf(parent).isAppliedArray;
  const isRead = ts.isElementAccessExpression(parent) || memberOf(parent)?.key === 'length';
  return isRead && !isWritten(parent);
}
