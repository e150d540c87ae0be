// Finds the statements that import a package, so that the plugin can rewrite or remove them.
import type TypeScript from 'typescript';
import { isCall } from '../find-call.js';
import { nameOf, skipOuterExpressions } from '../nodes.js';
import { isModuleScope, type Node, type Tree, ts } from '../parse.js';
import { bindingsOf, type Declaration, isVariableName, referencesTo } from '../scope.js';
import { staticValue } from '../static-value.js';

/** A statement that imports, requires or re-exports from a module. */
export interface ImportStatement {
  readonly node: Node;
  readonly form: 'import' | 'export' | 'require';
  readonly bindings: readonly ImportBinding[];
}

/** One name that an import statement binds. */
export interface ImportBinding {
  /** The name that the module exports it under, or `undefined` for the whole namespace. */
  readonly exported: string | undefined;
  /** Its name in this file. For a re-export, this is the name that this file exports. */
  readonly local: string;
  readonly node: Node;
  readonly references: readonly Node[];
}

/** The top-level statements that take named exports, or the namespace, from `module`. */
export function importsOf(tree: Tree, module: string): ImportStatement[] {
  const statements = tree.statements.flatMap((node) =>
    ts.isBlock(node) && isModuleScope(node) ? node.statements : node,
  );
  return statements.flatMap((node) => {
    const statement = ts.isExportDeclaration(node)
      ? readReExport(node, module)
      : readImport(node, module);
    return statement ?? [];
  });
}

function readReExport(
  node: TypeScript.ExportDeclaration,
  module: string,
): ImportStatement | undefined {
  if (nameOf(node.moduleSpecifier) !== module || node.isTypeOnly) return undefined;
  const clause = node.exportClause;
  if (!clause || !ts.isNamedExports(clause)) return undefined;
  const bindings = clause.elements.map((each) => ({
    exported: nameOf(each.propertyName ?? each.name),
    local: nameOf(each.name)!,
    node: each,
    references: [each],
  }));
  return { node, form: 'export', bindings };
}

function readImport(node: Node, module: string): ImportStatement | undefined {
  const bindings: ImportBinding[] = [];
  for (const declaration of importedDeclarations(node)) {
    const value = staticValue(declaration);
    if (!value || !('module' in value)) return undefined;
    if (value.module !== module || value.path.length > 1) return undefined;
    bindings.push({
      exported: value.path[0] as string | undefined,
      local: nameOf(declaration.name)!,
      node: declaration,
      references: referencesTo(declaration).filter(isVariableName),
    });
  }
  if (bindings.length === 0) return undefined;
  return { node, form: ts.isImportDeclaration(node) ? 'import' : 'require', bindings };
}

/**
 * What an `import` or a lone `const … = require(…)` declares. Forms that the plugin does not
 * rewrite, such as default and type-only imports, give an empty list.
 */
function importedDeclarations(statement: Node): readonly Declaration[] {
  if (ts.isImportDeclaration(statement)) {
    const clause = statement.importClause;
    if (!clause?.namedBindings || clause.name || clause.phaseModifier !== undefined) return [];
    const { namedBindings } = clause;
    return ts.isNamedImports(namedBindings) ? namedBindings.elements : [namedBindings];
  }
  if (!ts.isVariableStatement(statement) || statement.modifiers) return [];
  const [only, ...others] = statement.declarationList.declarations;
  if (!only?.initializer || others.length > 0) return [];
  const value = skipOuterExpressions(only.initializer);
  return isCall(value) && nameOf(value.expression) === 'require' ? bindingsOf(only) : [];
}
