import { enclosingFunction } from './enclosing.js';
import { type CallNode, isCall } from './find-call.js';
import { labelOf } from './label.js';
import { isFunction, walk } from './nodes.js';
import { type Node, ts } from './parse.js';

/**
 * The calls that a minifier could merge with this one, as it turns `if (c) f(a); else f(b)` into
 * `f(c ? a : b)`. They are in another branch of the same function, and have the same callee and
 * number of arguments.
 *
 * ```js
 * if (x) return f(1);
 * f(2); // For this call, the result is `f(1)`.
 * f(3, 4); // For this one, it is empty.
 * ```
 */
export function mergeCandidatesOf(call: CallNode): CallNode[] {
  const owner = enclosingFunction(call);
  const callee = labelOf(call.expression);
  const candidates: CallNode[] = [];
  for (let node: Node = call; node.parent && node !== owner; node = node.parent) {
    for (const branch of otherBranches(node)) {
      walk(branch, (inner) => {
        const hasSameArity = isCall(inner) && inner.arguments?.length === call.arguments?.length;
        if (hasSameArity && labelOf(inner.expression) === callee) candidates.push(inner);
        return !isFunction(inner);
      });
    }
  }
  return candidates;
}

/** The nodes that run instead of this one, in a conditional, a `switch` or an `if`. */
function otherBranches(node: Node): readonly Node[] {
  const { parent } = node;
  const without = (branches: readonly Node[]): Node[] =>
    branches.includes(node) ? branches.filter((branch) => branch !== node) : [];
  if (ts.isConditionalExpression(parent)) return without([parent.whenTrue, parent.whenFalse]);
  if (ts.isCaseBlock(parent)) return without(parent.clauses);
  if (ts.isIfStatement(parent) && parent.elseStatement) {
    return without([parent.thenStatement, parent.elseStatement]);
  }
  const { statements = [] } = parent as { statements?: readonly Node[] };
  const index = statements.indexOf(node);
  if (index < 0) return [];
  // The statements after an `if` that exits act as its `else` branch.
  const earlierExits = statements.slice(0, index).filter(isEarlyExit);
  return isEarlyExit(node) ? [...earlierExits, ...statements.slice(index + 1)] : earlierExits;
}

/** Whether a statement is an `if` whose branch ends in `return`, `throw`, `break` or `continue`. */
function isEarlyExit(statement: Node): boolean {
  if (!ts.isIfStatement(statement)) return false;
  const { thenStatement: branch } = statement;
  const last = ts.isBlock(branch) ? branch.statements.at(-1) : branch;
  return (
    last !== undefined &&
    (ts.isReturnStatement(last) || ts.isThrowStatement(last) || ts.isBreakOrContinueStatement(last))
  );
}
