import { memberOf, nameOf, skipOuterExpressions } from '../nodes.js';
import { type Node, ts } from '../parse.js';

/**
 * Whether a name is declared with Svelte's `$derived`. The running variable then holds a function
 * that computes the value, and calling that would run the program's code.
 */
export function isDerivedState(name: Node): boolean {
  let declaration = name.parent;
  while (ts.isBindingElement(declaration)) declaration = declaration.parent.parent;
  if (!ts.isVariableDeclaration(declaration) || !declaration.initializer) return false;
  const value = skipOuterExpressions(declaration.initializer);
  if (!ts.isCallExpression(value)) return false;
  return nameOf(memberOf(value.expression)?.object ?? value.expression) === '$derived';
}
