// A step is what a reader sees as one thing that runs: a simple statement, the head of an `if`, a
// `switch` or a loop, or the expression that is an arrow function's body.
import { hasModifier, isFunction, nodeAt, startOf, nodesIn, walk } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';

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

/** The step at a node, and each `if`, `switch` or loop around it in the same function. */
export function stepsLeadingTo(node: Node): Node[] {
  const steps: Node[] = [];
  for (let inner = node; inner.parent && !isFunction(inner); inner = inner.parent) {
    if (isStep(inner)) steps.push(inner);
  }
  return steps;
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

/** The start of the `return` statement, or of the arrow function's expression, that ends at an offset. */
export function returnEndingAt(tree: Tree, offset: number): number | undefined {
  for (
    let node: Node | undefined = nodeAt(tree, offset - 1);
    node && node.end <= offset + 1;
    node = node.parent
  ) {
    if (ts.isReturnStatement(node) || (isStep(node) && ts.isArrowFunction(node.parent)))
      return startOf(node);
    if (ts.isBlock(node)) break;
  }
  return undefined;
}

/** The statement before a step in the same list, or else the step itself. */
export function previousStepOf(step: Node): Node {
  const { statements = [] } = step.parent as { statements?: readonly Node[] };
  return statements[statements.indexOf(step) - 1] ?? step;
}

export function conditionOf(node: Node): Node | undefined {
  return ts.isIfStatement(node) ? node.expression : undefined;
}

/** The steps that start in a range of offsets, in the order in which they are written. */
export function stepsIn(root: Node, start: number, end: number): Node[] {
  const steps = nodesIn(root, [start, end], (node): node is Node => isStep(node), stepOffset);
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
