import type TypeScript from 'typescript';
import { functionName, ownerOfThis, wrappedArgument } from './function-name.js';
import { hasModifier, isFunction, memberOf, nameOf, unwrapped } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';
import { type Declaration, declarationsIn, findDeclaration, isReassigned } from './scope.js';

/** A step from a value: one of its keys, a call of it, or `new` on it. */
export type Access = string | typeof CALLED | typeof CONSTRUCTED;
export const CALLED = 0;
const CONSTRUCTED = 1;

/** What an expression is, as far as one file shows: a function written there, or an import. */
export type StaticValue =
  { readonly written: Node } | { readonly module: string; readonly path: readonly Access[] };

const MAXIMUM_HOPS = 32;

/**
 * Follows constants and imports, and with `throughObjects` the members of object literals and
 * classes, which is right only while nobody assigns them. `undefined` where that isn't enough.
 */
export function staticValue(
  expression: Node,
  path: readonly Access[] = [],
  throughObjects = true,
  hops = 0,
): StaticValue | undefined {
  if (hops > MAXIMUM_HOPS) return undefined;
  const next = (node: Node | undefined, rest: readonly Access[]): StaticValue | undefined =>
    node && staticValue(node, rest, throughObjects, hops + 1);
  const node = unwrapped(expression);
  const member = memberOf(node);
  const module = requiredModule(node);
  if (module !== undefined) return { module, path };
  if (member) return next(member.object, [member.key, ...path]);
  if (ts.isIdentifier(node)) return next(findDeclaration(nameOf(node)!, node), path);
  if (ts.isCallExpression(node)) {
    const wrapped = wrappedArgument(node);
    return wrapped ? next(wrapped, path) : next(node.expression, [CALLED, ...path]);
  }
  if (ts.isNewExpression(node)) return next(node.expression, [CONSTRUCTED, ...path]);
  if (node.kind === ts.SyntaxKind.ThisKeyword)
    return next(classOfThis(node), [CONSTRUCTED, ...path]);
  if (ts.isFunctionDeclaration(node) && node.name && isReassigned(node)) return undefined;
  if (!throughObjects && (ts.isObjectLiteralExpression(node) || ts.isClassLike(node)))
    return undefined;
  if (isFunction(node)) return path.length === 0 ? { written: node } : undefined;
  if (ts.isObjectLiteralExpression(node)) return next(valueAt(node, path[0]), path.slice(1));
  if (ts.isClassLike(node)) {
    if (path.length === 0) return next(node.members.findLast(ts.isConstructorDeclaration), []);
    const onInstance = path[0] === CONSTRUCTED;
    const [key, ...rest] = onInstance ? path.slice(1) : path;
    return next(valueAt(node, key, !onInstance), rest);
  }
  if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) {
    if (ts.isIdentifier(node.name) && isReassigned(node)) return undefined;
    if (ts.isVariableDeclaration(node)) return next(node.initializer, path);
    const key = nameOf(node.propertyName ?? node.name);
    const isPlain = ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
    return isPlain && key !== undefined ? next(node.parent.parent, [key, ...path]) : undefined;
  }
  return importedValue(node, path);
}

/** The last part of the name of the function that an expression stands for, by the look of it. */
export function apparentName(expression: Node): string | undefined {
  const value = staticValue(expression);
  if (value && 'written' in value) return lastPart(functionName(value.written));
  if (value) return value.path.at(-1) === CALLED ? undefined : String(value.path.at(-1));
  const declaration =
    ts.isIdentifier(expression) && findDeclaration(nameOf(expression)!, expression);
  // A variable that can't be followed holds the result of some call, such as `bind`.
  if (declaration && ts.isVariableDeclaration(declaration)) return undefined;
  return memberOf(expression)?.key ?? nameOf(expression);
}

export function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** What a module exports under `path[0]`; several candidates where it has `export *`. */
export function exportedValues(tree: Tree, [name, ...rest]: readonly Access[]): StaticValue[] {
  const found = (node: Node | undefined, path = rest): StaticValue[] => {
    const value = node && staticValue(node, path);
    return value ? [value] : [];
  };
  if (typeof name !== 'string') return [];
  const starred: StaticValue[] = [];
  for (const statement of tree.statements) {
    if (name === 'default' && ts.isExportAssignment(statement)) return found(statement.expression);
    if (name === 'default' && hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      return found(statement);
    }
    const assigned = commonExport(statement);
    if (assigned?.key === name) return found(assigned.value);
    if (assigned?.key === 'exports') return found(assigned.value, [name, ...rest]);
    if (!ts.isExportDeclaration(statement)) continue;
    const module = nameOf(statement.moduleSpecifier);
    const clause = statement.exportClause;
    if (!clause) starred.push({ module: module!, path: [name, ...rest] });
    else if (ts.isNamedExports(clause)) {
      const element = clause.elements.find((candidate) => nameOf(candidate.name) === name);
      const local = element && (element.propertyName ?? element.name);
      if (local) return module ? [{ module, path: [nameOf(local)!, ...rest] }] : found(local);
    } else if (nameOf(clause.name) === name) return [{ module: module!, path: rest }];
  }
  const declaration = declarationsIn(tree).get(name);
  return declaration && isExported(declaration) ? found(declaration) : starred;
}

/** `exports.key = value`, or with the key `exports`, `module.exports = value`. */
function commonExport(statement: Node): { key: string; value: Node } | undefined {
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

/** The module of `require('m')` or `await import('m')`. */
function requiredModule(node: Node): string | undefined {
  const awaited = ts.isAwaitExpression(node);
  const call = awaited ? unwrapped(node.expression) : node;
  if (!ts.isCallExpression(call) || !call.arguments[0]) return undefined;
  const loads = awaited
    ? call.expression.kind === ts.SyntaxKind.ImportKeyword
    : nameOf(call.expression) === 'require';
  return loads && ts.isStringLiteralLike(call.arguments[0]) ? call.arguments[0].text : undefined;
}

function importedValue(node: Node, path: readonly Access[]): StaticValue | undefined {
  const from = (clause: TypeScript.ImportClause, ...keys: string[]): StaticValue => ({
    module: nameOf(clause.parent.moduleSpecifier)!,
    path: [...keys, ...path],
  });
  if (ts.isImportClause(node)) return from(node, 'default');
  if (ts.isNamespaceImport(node)) return from(node.parent);
  if (ts.isImportSpecifier(node)) {
    return from(node.parent.parent, nameOf(node.propertyName ?? node.name)!);
  }
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    return { module: nameOf(node.moduleReference.expression)!, path };
  }
  return undefined;
}

function classOfThis(node: Node): Node | undefined {
  const owner = ownerOfThis(node);
  if (!owner || hasModifier(owner, ts.SyntaxKind.StaticKeyword)) return undefined;
  return ts.isClassLike(owner.parent) ? owner.parent : undefined;
}

function valueAt(
  container: TypeScript.ObjectLiteralExpression | TypeScript.ClassLikeDeclaration,
  key: Access | undefined,
  isStatic = false,
): Node | undefined {
  const members: readonly Declaration[] = ts.isClassLike(container)
    ? container.members
    : container.properties;
  const member = members.findLast(
    (candidate) =>
      ts.isSpreadAssignment(candidate) ||
      (key !== undefined &&
        nameOf(candidate.name) === key &&
        hasModifier(candidate, ts.SyntaxKind.StaticKeyword) === isStatic),
  );
  if (!member || ts.isMethodDeclaration(member)) return member;
  if (ts.isShorthandPropertyAssignment(member)) return member.name;
  return (member as { initializer?: Node }).initializer;
}
