// A step is what a reader sees as one thing that runs: a simple statement, the head of an `if`, a
// `switch` or a loop, or the expression that is an arrow function's body.
import { hasModifier, isFunction, startOf, walk } from './nodes.js';
import { type Node, ts } from './parse.js';

export function isStep(node: Node): boolean {
  const { parent } = node;
  if (parent && ts.isArrowFunction(parent) && parent.body === node) return !ts.isBlock(node);
  const kinds = ts.SyntaxKind;
  switch (node.kind) {
    case kinds.VariableStatement:
      return !hasModifier(node, kinds.DeclareKeyword);
    case kinds.ExpressionStatement:
    case kinds.ReturnStatement:
    case kinds.ThrowStatement:
    case kinds.BreakStatement:
    case kinds.ContinueStatement:
    case kinds.IfStatement:
    case kinds.SwitchStatement:
    case kinds.ForStatement:
    case kinds.ForInStatement:
    case kinds.ForOfStatement:
    case kinds.WhileStatement:
    case kinds.DoStatement:
    case kinds.ExportAssignment:
      return true;
    default:
      return false;
  }
}

/** The step of which a node is a part. A parameter's default and a closing brace belong to none. */
export function stepAround(node: Node): Node | undefined {
  for (let inner: Node | undefined = node; inner; inner = inner.parent) {
    if (isStep(inner)) return inner;
    if (ts.isBlock(inner) || ts.isPropertyDeclaration(inner)) return undefined;
    // The first token of a function that is a value belongs to the step that makes the function.
    if (isFunction(inner) && inner !== node) return undefined;
  }
  return undefined;
}

/** Where a step is written. The step of a `do` loop is its condition. */
export function stepOffset(step: Node): number {
  return startOf(ts.isDoStatement(step) ? step.expression : step);
}

/** Where the part of a step that runs first starts. In `for (const x of xs)` that is `xs`. */
export function firstRunOffset(step: Node): number {
  const isIterating = ts.isForOfStatement(step) || ts.isForInStatement(step);
  return isIterating ? startOf(step.expression) : stepOffset(step);
}

/** The steps that start in a range of offsets, in the order in which they are written. */
export function stepsIn(root: Node, start: number, end: number): Node[] {
  const steps: Node[] = [];
  walk(root, (node) => {
    if (node.end <= start || node.pos >= end) return false;
    if (isStep(node) && stepOffset(node) >= start && stepOffset(node) < end) steps.push(node);
    return true;
  });
  return steps.toSorted((left, right) => stepOffset(left) - stepOffset(right));
}

/** Whether a `catch` of the same function takes what is thrown at a node. */
export function isInsideTry(node: Node): boolean {
  for (let inner = node; inner.parent && !isFunction(inner.parent); inner = inner.parent) {
    const { parent } = inner;
    if (ts.isTryStatement(parent) && parent.tryBlock === inner && parent.catchClause) return true;
  }
  return false;
}

/** Whether a function's own code, or an arrow function in it, mentions `this`. */
export function mentionsThis(owner: Node): boolean {
  let found = false;
  walk(owner, (node) => {
    found ||= node.kind === ts.SyntaxKind.ThisKeyword;
    return !found && (node === owner || !isFunction(node) || ts.isArrowFunction(node));
  });
  return found;
}
