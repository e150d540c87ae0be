// How control moves between the steps of a function: into a loop's next round, a `catch` or a `finally`.
import type TypeScript from 'typescript';
import { enclosingFunction } from './enclosing.js';
import { hasModifier, isFunction, nameOf } from './nodes.js';
import { type Node, ts } from './parse.js';
import { stepsIn } from './steps.js';

export function contains(outer: Node, inner: Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

export function isThrow(step: Node): boolean {
  return ts.isThrowStatement(step);
}

/** The `x` of `return x` in a function whose call gives that very value. */
export function returnedName(step: Node): string | undefined {
  const owner = enclosingFunction(step);
  const isPlain =
    owner &&
    isFunction(owner) &&
    !owner.asteriskToken &&
    !hasModifier(owner, ts.SyntaxKind.AsyncKeyword);
  const value = isPlain && ts.isReturnStatement(step) ? step.expression : undefined;
  return value && ts.isIdentifier(value) ? nameOf(value) : undefined;
}

/** Whether a step is reached again in each round of its own loop, with nothing to tell the first. */
export function isLoopCondition(step: Node): boolean {
  return (
    ts.isWhileStatement(step) ||
    ts.isDoStatement(step) ||
    (ts.isForStatement(step) && !step.initializer)
  );
}

/** The part of a loop's head that starts each later round: `i++`, or the `const x` of `for…of`. */
export function repeatedPartOf(step: Node): Node | undefined {
  if (ts.isForStatement(step)) return step.incrementor ?? (step.initializer && step.condition);
  return isIteration(step) ? step.initializer : undefined;
}

/** The `for…of` or `for…in` loops around a step in its own function, innermost first. */
export function iterationsAround(step: Node): Node[] {
  return ancestorsOf(step).filter((node) => isIteration(node) && contains(node.statement, step));
}

/** Whether a step is the first that each round of a `for…of` or `for…in` loop runs. */
export function startsRoundOf(loop: Node, step: Node): boolean {
  const { statement } = loop as TypeScript.ForOfStatement;
  return stepsIn(statement, statement.pos, statement.end)[0] === step;
}

/** Whether going from one step straight to another enters a `catch`, which only a throw does. */
export function entersCatch(from: Node, to: Node): boolean {
  return ancestorsOf(to).some(
    (node) => ts.isCatchClause(node) && contains(node.parent.tryBlock, from),
  );
}

/** The outermost `finally` block around a step, in its own function. */
export function finallyAround(step: Node): Node | undefined {
  return ancestorsOf(step).findLast(
    (node) => ts.isTryStatement(node.parent) && node.parent.finallyBlock === node,
  );
}

export function isIteration(
  node: Node,
): node is TypeScript.ForOfStatement | TypeScript.ForInStatement {
  return ts.isForOfStatement(node) || ts.isForInStatement(node);
}

/** Innermost first, up to the function. */
function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = [];
  for (let outer = node.parent; outer?.parent && !isFunction(outer); outer = outer.parent)
    ancestors.push(outer);
  return ancestors;
}
