// Resolves names to their declarations by JavaScript's scoping rules, without the type checker.
import type TypeScript from 'typescript';
import { memoize } from '../shared/cache.js';
import { hasModifier, isFunction, nameOf, outermostExpression, walk } from './nodes.js';
import { isModuleScope, type Node, ts } from './parse.js';

/** A variable, parameter, binding element, function, class, enum, namespace or import. */
export type Declaration = TypeScript.NamedDeclaration;

/** The declaration that a name refers to at the node `from`, or `undefined` for a global. */
export function findDeclaration(name: string, from: Node): Declaration | undefined {
  for (let inner = from; inner.parent; inner = inner.parent) {
    const isOutside = ts.isDecorator(inner) || ts.isComputedPropertyName(inner);
    if (isOutside && isFunction(inner.parent)) continue;
    const declaration = declarationsIn(inner.parent).get(name);
    if (declaration) return declaration;
  }
  return undefined;
}

/** The names that a node itself brings into scope. */
export const declarationsIn = memoize((scope: Node): ReadonlyMap<string, Declaration> => {
  const names = new Map<string, Declaration>();
  const declare = (declaration: Declaration): void => {
    for (const bound of bindingsOf(declaration)) names.set(nameOf(bound.name)!, bound);
  };
  if (ts.isFunctionExpression(scope) || ts.isClassExpression(scope)) declare(scope);
  if (isFunction(scope)) scope.parameters.forEach(declare);
  if (ts.isCatchClause(scope) && scope.variableDeclaration) declare(scope.variableDeclaration);
  const { initializer } = scope as { initializer?: Node };
  if (initializer && ts.isVariableDeclarationList(initializer) && isLexical(initializer)) {
    initializer.declarations.forEach(declare);
  }
  if (isVarScope(scope)) {
    const parameters = scope.parent && declarationsIn(scope.parent);
    for (const bound of hoistedVarsIn(scope).flatMap(bindingsOf)) {
      // `var x` beside a parameter `x` is the same variable.
      const repeated = parameters?.get(nameOf(bound.name)!);
      if (!repeated || ts.isFunctionExpression(repeated)) declare(bound);
    }
  }
  if (ts.isModuleBlock(scope))
    mergedExports(scope.parent).flatMap(declarationsOfExport).forEach(declare);
  statementsOf(scope).flatMap(lexicalDeclarationsOf).forEach(declare);
  return names;
});

/**
 * The declarations of each scope around a node, innermost first, up to and including `outermost`.
 */
export function declarationsAround(node: Node, outermost: Node | undefined): Declaration[] {
  const declarations: Declaration[] = [];
  for (let scope: Node | undefined = node; scope; scope = scope.parent) {
    for (const declaration of declarationsIn(scope).values()) {
      // A function or class expression can see its own name, but that is not one of its variables.
      if (declaration !== scope) declarations.push(declaration);
    }
    if (scope === outermost) break;
  }
  return declarations;
}

/** The declarations of every scope in a function, its own and those of functions inside it. */
export function declarationsWithin(fn: Node): Declaration[] {
  const declarations: Declaration[] = [];
  walk(fn, (scope) => void declarations.push(...declarationsIn(scope).values()));
  return declarations;
}

/** The node whose scope a declaration belongs to. For a `var`, that is its function's body. */
export function declaringScope(declaration: Declaration): Node {
  const name = nameOf(declaration.name)!;
  let scope: Node = declaration;
  while (scope.parent && declarationsIn(scope).get(name) !== declaration) scope = scope.parent;
  return scope;
}

/** The parameter that a declaration is, or is an element of. */
export function parameterOf(declaration: Declaration): TypeScript.ParameterDeclaration | undefined {
  if (ts.isBindingElement(declaration)) return parameterOf(declaration.parent.parent);
  return ts.isParameter(declaration) ? declaration : undefined;
}

export function isImport(declaration: Declaration): boolean {
  return (
    ts.isImportClause(declaration) ||
    ts.isImportSpecifier(declaration) ||
    ts.isNamespaceImport(declaration) ||
    ts.isImportEqualsDeclaration(declaration)
  );
}

/**
 * The declarations of each name that a declaration binds: `a` and `c` for `const { a, b: [c] }`.
 */
export function bindingsOf(declaration: Declaration): Declaration[] {
  const { name } = declaration;
  if (!name) return [];
  if (ts.isIdentifier(name)) return nameOf(name) === 'this' ? [] : [declaration];
  if (!ts.isObjectBindingPattern(name) && !ts.isArrayBindingPattern(name)) return [];
  return [...name.elements].filter(ts.isBindingElement).flatMap(bindingsOf);
}

/** The identifiers that refer to a declaration, apart from its own name. */
export function referencesTo(declaration: Declaration): Node[] {
  const name = nameOf(declaration.name)!;
  return (identifiersIn(declaringScope(declaration)).get(name) ?? []).filter(
    (node) => node !== declaration.name && findDeclaration(name, node) === declaration,
  );
}

const identifiersIn = memoize((scope: Node): ReadonlyMap<string, Node[]> => {
  const identifiers = new Map<string, Node[]>();
  walk(scope, (node) => {
    if (!ts.isIdentifier(node) || !isVariableName(node)) return;
    const name = nameOf(node)!;
    const sameName = identifiers.get(name);
    if (sameName) sameName.push(node);
    else identifiers.set(name, [node]);
  });
  return identifiers;
});

/** Whether an identifier names a variable, and not a property or a label. */
export function isVariableName(node: Node): boolean {
  const { parent } = node;
  const { name, propertyName, label } = parent as Partial<Record<string, Node>> & Node;
  if (ts.isExportSpecifier(parent)) {
    return !parent.parent.parent.moduleSpecifier && node === (propertyName ?? name);
  }
  if (node === propertyName || node === label) return false;
  if (ts.isQualifiedName(parent)) return node === parent.left;
  if (node !== name) return true;
  return (
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isVariableDeclaration(parent) ||
    ts.isBindingElement(parent)
  );
}

export function isReassigned(declaration: Declaration): boolean {
  return referencesTo(declaration).some(isWritten);
}

/** Whether an expression is the target of an assignment, also inside a pattern. */
export function isWritten(expression: Node): boolean {
  const node = outermostExpression(expression);
  const { parent } = node;
  const kinds = ts.SyntaxKind;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return parent.left === node && kind >= kinds.FirstAssignment && kind <= kinds.LastAssignment;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === kinds.PlusPlusToken || parent.operator === kinds.MinusMinusToken;
  }
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) {
    return parent.initializer === node;
  }
  if (ts.isVariableDeclaration(parent) || ts.isBindingElement(parent)) return parent.name === node;
  if (ts.isShorthandPropertyAssignment(parent) && parent.name !== node) return false;
  const isInPattern =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isObjectLiteralElementLike(parent);
  return isInPattern && isWritten(parent);
}

function isLexical(list: TypeScript.VariableDeclarationList): boolean {
  return (list.flags & ts.NodeFlags.BlockScoped) !== 0;
}

/** Whether `var` declarations are hoisted to this node. */
function isVarScope(node: Node): boolean {
  if (isModuleScope(node) || ts.isModuleBlock(node)) return true;
  const { parent } = node;
  return ts.isBlock(node) && (isFunction(parent) || ts.isClassStaticBlockDeclaration(parent));
}

function hoistedVarsIn(scope: Node): Declaration[] {
  const declarations: Declaration[] = [];
  walk(scope, (node) => {
    if (ts.isVariableDeclarationList(node) && !isLexical(node) && !isAmbient(node.parent)) {
      for (const declaration of node.declarations) declarations.push(declaration);
    }
    return node === scope || !(isVarScope(node) || ts.isExpression(node));
  });
  return declarations;
}

function statementsOf(scope: Node): readonly Node[] {
  if (ts.isCaseBlock(scope)) return scope.clauses.flatMap((clause) => clause.statements);
  const isList = ts.isSourceFile(scope) || ts.isBlock(scope) || ts.isModuleBlock(scope);
  return isList ? scope.statements : [];
}

/** The exported statements of every block of a namespace, since each block can see all of them. */
function mergedExports(namespace: TypeScript.ModuleDeclaration): Node[] {
  return statementsOf(namespace.parent)
    .filter(ts.isModuleDeclaration)
    .flatMap(({ name, body }) =>
      body && nameOf(name) === nameOf(namespace.name) ? statementsOf(body) : [],
    )
    .filter((statement) => hasModifier(statement, ts.SyntaxKind.ExportKeyword));
}

function declarationsOfExport(statement: Node): readonly Declaration[] {
  return ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : lexicalDeclarationsOf(statement);
}

function isAmbient(statement: Node): boolean {
  return hasModifier(statement, ts.SyntaxKind.DeclareKeyword);
}

/** What a statement declares in its own block. That leaves out `var`, which is hoisted. */
function lexicalDeclarationsOf(statement: Node): readonly Declaration[] {
  if (isAmbient(statement)) return [];
  if (ts.isVariableStatement(statement)) {
    return isLexical(statement.declarationList) ? statement.declarationList.declarations : [];
  }
  if (ts.isImportDeclaration(statement)) {
    const clause = statement.importClause;
    if (!clause?.namedBindings) return clause ? [clause] : [];
    const bindings = clause.namedBindings;
    return [clause, ...(ts.isNamedImports(bindings) ? bindings.elements : [bindings])];
  }
  const isNamed =
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement) ||
    ts.isModuleDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement);
  return isNamed ? [statement] : [];
}
