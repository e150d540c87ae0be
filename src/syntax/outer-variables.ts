// The variables that a function takes from the scopes around it.
import { contains } from './flow.js';
import { memberOf, nameOf, outermostExpression, walk } from './nodes.js';
import { type Node, ts } from './parse.js';
import { type Declaration, findDeclaration, isImport, isVariableName, isWritten } from './scope.js';

/** Each outer declaration that a function or one inside it mentions, with those mentions. */
export function outerVariablesOf(fn: Node): Map<Declaration, Node[]> {
  const uses = new Map<Declaration, Node[]>();
  walk(fn, (node) => {
    if (!ts.isIdentifier(node) || !isVariableName(node)) return;
    const declaration = findDeclaration(nameOf(node)!, node);
    if (!declaration || contains(fn, declaration) || isImport(declaration)) return;
    uses.set(declaration, [...(uses.get(declaration) ?? []), node]);
  });
  return uses;
}

/** Whether a mention may change a variable: `n++`, `seen[key] = 1`, `delete a.b` or `list.push(x)`. */
export function mayChange(use: Node): boolean {
  let node = outermostExpression(use);
  const isMember = ({ parent }: Node): boolean =>
    (ts.isElementAccessExpression(parent) || memberOf(parent) !== undefined) &&
    (parent as Node & { expression: Node }).expression === node;
  const isPlain = !isMember(node);
  while (isMember(node)) node = outermostExpression(node.parent);
  const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
  return isWritten(node) || ts.isDeleteExpression(node.parent) || (isCalled && !isPlain);
}
