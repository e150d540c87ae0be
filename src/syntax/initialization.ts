// When a variable may be read. A `let`, a `const` and a class have no value before their declaration.
import type TypeScript from 'typescript';
import { enclosingFunction } from './enclosing.js';
import { isFunction, nameOf, skipOuterExpressions, startOf, walk } from './nodes.js';
import { type Node, ts } from './parse.js';
import { type Declaration, declarationsIn, parameterOf, referencesTo } from './scope.js';

/** Whether the code of a declaration has run by the time that the code at `offset` starts. */
export function isDeclaredBefore(declaration: Declaration, offset: number): boolean {
  if (parameterOf(declaration)) return true;
  const root = rootOf(declaration);
  const loop = root.parent?.parent;
  const isLoopVariable =
    loop &&
    (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) &&
    loop.initializer === root.parent;
  return (isLoopVariable ? loop.expression.end : root.end) <= offset;
}

/** Whether a variable can be read before its declaration, as a `var` or a function can. */
export function isHoisted(declaration: Declaration): boolean {
  const root = rootOf(declaration);
  if (ts.isFunctionDeclaration(root)) return true;
  return (
    ts.isVariableDeclaration(root) &&
    ts.isVariableDeclarationList(root.parent) &&
    (root.parent.flags & ts.NodeFlags.BlockScoped) === 0
  );
}

/** Whether a name stands for code and not for data: a function, a class, an enum or a `require`. */
export function isDefinition(declaration: Declaration): boolean {
  const root = rootOf(declaration);
  if (ts.isParameter(root)) return false;
  if (!ts.isVariableDeclaration(root)) return true;
  let value = root.initializer && skipOuterExpressions(root.initializer);
  if (value && (isFunction(value) || ts.isClassExpression(value))) return true;
  while (value && ts.isPropertyAccessExpression(value)) value = value.expression;
  return (
    value !== undefined && ts.isCallExpression(value) && nameOf(value.expression) === 'require'
  );
}

/**
 * The name of a variable that `owner` itself may read before its declaration has run, which throws.
 * `owner` is a function or a whole file. Such a read is either written before the declaration, or
 * is in another `case` of the same `switch`.
 */
export function findEarlyRead(owner: Node): string | undefined {
  const own = owner.parent ? owner : undefined;
  let found: string | undefined;
  walk(owner, (scope) => {
    if (found !== undefined || (scope !== owner && isFunction(scope))) return false;
    for (const [name, declaration] of declarationsIn(scope)) {
      const root = rootOf(declaration);
      const isLexical = ts.isVariableDeclaration(root) || ts.isClassDeclaration(root);
      if (!isLexical || isHoisted(declaration)) continue;
      const isEarly = (use: Node): boolean =>
        enclosingFunction(use) === own &&
        !ts.isExportSpecifier(use.parent) &&
        (isBeforeValue(use, declaration) || caseOf(use, scope) !== caseOf(root, scope));
      if (referencesTo(declaration).some(isEarly)) found = name;
    }
    return true;
  });
  return found;
}

/** In `const { a, b = a } = c`, the default of `b` may read `a`, and `c` may not. */
function isBeforeValue(use: Node, declaration: Declaration): boolean {
  const { name } = rootOf(declaration);
  const isLaterInPattern = name && declaration.end <= use.pos && use.end <= name.end;
  return !isLaterInPattern && !isDeclaredBefore(declaration, startOf(use));
}

function caseOf(node: Node, scope: Node): Node | undefined {
  if (!ts.isCaseBlock(scope)) return undefined;
  return scope.clauses.find((clause) => clause.pos <= node.pos && node.end <= clause.end);
}

/** The whole of `const { a } = b` for the element `a`; any other declaration is its own root. */
function rootOf(declaration: Declaration): Declaration {
  return ts.isBindingElement(declaration)
    ? rootOf(declaration.parent.parent as TypeScript.NamedDeclaration)
    : declaration;
}
