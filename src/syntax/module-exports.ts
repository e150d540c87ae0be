// Finds what a module exports under a name, in ES module or CommonJS syntax.
import { hasModifier, memberOf, nameOf } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';
import { type Declaration, declarationsIn } from './scope.js';
import { type Access, staticValue, type StaticValue } from './static-value.js';

/**
 * What a module exports under the first step of a path, with the other steps applied. If the module
 * does not export that name itself, there is one candidate for each `export *`. `throughObjects` is
 * as in `staticValue`.
 */
export function exportedValues(
  tree: Tree,
  [name, ...rest]: readonly Access[],
  throughObjects = true,
): StaticValue[] {
  const resolve = (node: Node | undefined, path = rest): StaticValue[] => {
    const value = node && staticValue(node, path, throughObjects);
    return value ? [value] : [];
  };
  if (typeof name !== 'string') return [];
  const starExports: StaticValue[] = [];
  for (const statement of tree.statements) {
    if (name === 'default' && ts.isExportAssignment(statement))
      return resolve(statement.expression);
    if (name === 'default' && hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      return resolve(statement);
    }
    const assigned = commonJsExport(statement);
    if (assigned?.key === name) return resolve(assigned.value);
    if (assigned?.key === 'exports') return resolve(assigned.value, [name, ...rest]);
    if (!ts.isExportDeclaration(statement)) continue;
    const module = nameOf(statement.moduleSpecifier);
    const clause = statement.exportClause;
    if (!clause) starExports.push({ module: module!, path: [name, ...rest] });
    else if (ts.isNamedExports(clause)) {
      const element = clause.elements.find((candidate) => nameOf(candidate.name) === name);
      const local = element && (element.propertyName ?? element.name);
      if (local) return module ? [{ module, path: [nameOf(local)!, ...rest] }] : resolve(local);
    } else if (nameOf(clause.name) === name) return [{ module: module!, path: rest }];
  }
  const declaration = declarationsIn(tree).get(name);
  return declaration && isExported(declaration) ? resolve(declaration) : starExports;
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
