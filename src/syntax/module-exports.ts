// Finds what a module exports under a name, in ES module or CommonJS syntax.
import { hasModifier, memberOf, nameOf } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';
import { type Declaration, declarationsIn } from './scope.js';

/** An expression or declaration of the module, or another module, and the keys to read from it. */
export type Export = ({ readonly node: Node } | { readonly module: string }) & {
  readonly keys: readonly string[];
  /** It comes through `export *`, so the other module may not have it at all. */
  readonly isStar?: boolean;
};

/** If the module does not export the name itself, there is one candidate for each `export *`. */
export function exportsNamed(tree: Tree, name: string): Export[] {
  const local = (node: Node, ...keys: string[]): Export[] => [{ node, keys }];
  const starExports: Export[] = [];
  for (const statement of tree.statements) {
    if (name === 'default' && ts.isExportAssignment(statement)) return local(statement.expression);
    if (name === 'default' && hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      return local(statement);
    }
    const assigned = commonJsExport(statement);
    if (assigned?.key === name) return local(assigned.value);
    if (assigned?.key === 'exports') return local(assigned.value, name);
    if (!ts.isExportDeclaration(statement)) continue;
    const module = nameOf(statement.moduleSpecifier);
    const clause = statement.exportClause;
    if (!clause) starExports.push({ module: module!, keys: [name], isStar: true });
    else if (ts.isNamedExports(clause)) {
      const element = clause.elements.find((candidate) => nameOf(candidate.name) === name);
      const inner = element && (element.propertyName ?? element.name);
      if (inner) return module ? [{ module, keys: [nameOf(inner)!] }] : local(inner);
    } else if (nameOf(clause.name) === name) return [{ module: module!, keys: [] }];
  }
  const declaration = declarationsIn(tree).get(name);
  return declaration && isExported(declaration) ? local(declaration) : starExports;
}

/** Reads `exports.key = value`. For `module.exports = value`, the key is `exports`. */
function commonJsExport(statement: Node): { key: string; value: Node } | undefined {
  if (!ts.isExpressionStatement(statement)) return undefined;
  const { expression } = statement;
  if (!ts.isBinaryExpression(expression)) return undefined;
  const target = memberOf(expression.left);
  const owner = target && (memberOf(target.object)?.key ?? nameOf(target.object));
  const isExport = owner === 'exports' || (owner === 'module' && target?.key === 'exports');
  return isExport ? { key: target!.key, value: expression.right } : undefined;
}

function isExported(declaration: Declaration): boolean {
  let statement: Node = declaration;
  while (!ts.isSourceFile(statement.parent)) statement = statement.parent;
  return hasModifier(statement, ts.SyntaxKind.ExportKeyword);
}
