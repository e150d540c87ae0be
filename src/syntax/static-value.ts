// Works out which function or import an expression refers to, from the syntax alone.
import type TypeScript from 'typescript';
import { PACKAGE_NAME } from '../shared/package.js';
import { ownerOfThis } from './enclosing.js';
import { ownGlobalName } from './globals.js';
import { exportsNamed } from './module-exports.js';
import {
  hasModifier,
  isFunction,
  memberOf,
  nameOf,
  skipOuterExpressions,
  textOf,
} from './nodes.js';
import { type Node, parse, sourceOfTree, ts } from './parse.js';
import { type Declaration, findDeclaration, isReassigned } from './scope.js';

/** One step from a value to another: reading a key, calling it, or using `new` on it. */
export type Access = string | typeof CALLED | typeof CONSTRUCTED;
export const CALLED = 0;
const CONSTRUCTED = 1;

/** Either a function written in this file, or an imported module and the steps taken from it. */
export type StaticValue =
  { readonly written: Node } | { readonly module: string; readonly path: readonly Access[] };

const MAXIMUM_HOPS = 32;
const MAXIMUM_MODULES = 64;
/** Deno names a package as `npm:name@version`. */
const PACKAGE_ENTRY = new RegExp(`^(?:npm:)?${PACKAGE_NAME}(?:@[^/]+)?(?:/pickle)?$`);
/** The text of esbuild's helper, `(target, value) => __defProp(target, "name", { value, … })`. */
const NAME_SETTER = /^\(([\w$]+), ?[\w$]+\) ?=> ?[\w$]+\(\1, ?"name", ?\{ ?value\b[^}]*\}\)$/;

/**
 * Follows an expression through variables that are never reassigned, to a function or an import.
 * A global of this package counts as an import. Returns `undefined` if the file does not show what
 * it is.
 *
 * ```ts
 * import { createDebug as make } from 'whereami-ts';
 * const log = make();
 * log.format; // { module: 'whereami-ts', path: ['createDebug', CALLED, 'format'] }
 * const api = { get() {} };
 * api.get; // { written: the node of `get` }
 * ```
 *
 * @param path The steps still to be taken from `expression`. They build up as the search goes from
 * `a.b` to `a`, and are used up as it enters object literals and classes.
 * @param throughObjects Whether to enter those at all. Assignments to their members are not
 * noticed, so pass `false` where the result must be certain.
 * @param hops The depth of recursion so far, which is limited because declarations can form a
 * cycle.
 */
export function staticValue(
  expression: Node,
  path: readonly Access[] = [],
  throughObjects = true,
  hops = 0,
): StaticValue | undefined {
  if (hops > MAXIMUM_HOPS) return undefined;
  const follow = (node: Node | undefined, rest: readonly Access[]): StaticValue | undefined =>
    node && staticValue(node, rest, throughObjects, hops + 1);
  const node = skipOuterExpressions(expression);
  const member = memberOf(node);
  const module = requiredModule(node);
  if (module !== undefined) return { module, path };
  const global = ownGlobalName(node);
  if (global) return { module: PACKAGE_NAME, path: [global, ...path] };
  if (member) return follow(member.object, [member.key, ...path]);
  if (ts.isIdentifier(node)) return follow(findDeclaration(nameOf(node)!, node), path);
  if (ts.isCallExpression(node)) {
    const wrapped = wrappedArgument(node);
    return wrapped ? follow(wrapped, path) : follow(node.expression, [CALLED, ...path]);
  }
  if (ts.isConditionalExpression(node)) {
    return commonValue(follow(node.whenTrue, path), follow(node.whenFalse, path));
  }
  if (ts.isNewExpression(node)) return follow(node.expression, [CONSTRUCTED, ...path]);
  if (node.kind === ts.SyntaxKind.ThisKeyword)
    return follow(classOfThis(node), [CONSTRUCTED, ...path]);
  if (ts.isFunctionDeclaration(node) && node.name && isReassigned(node)) return undefined;
  if (!throughObjects && (ts.isObjectLiteralExpression(node) || ts.isClassLike(node)))
    return undefined;
  if (isFunction(node)) return path.length === 0 ? { written: node } : undefined;
  if (ts.isObjectLiteralExpression(node)) return follow(memberValue(node, path[0]), path.slice(1));
  if (ts.isClassLike(node)) {
    if (path.length === 0) return follow(node.members.findLast(ts.isConstructorDeclaration), []);
    const onInstance = path[0] === CONSTRUCTED;
    const [key, ...rest] = onInstance ? path.slice(1) : path;
    return follow(memberValue(node, key, !onInstance), rest);
  }
  if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) {
    if (ts.isIdentifier(node.name) && isReassigned(node)) return undefined;
    if (ts.isVariableDeclaration(node)) return follow(node.initializer, path);
    const key = nameOf(node.propertyName ?? node.name);
    const isPlain = ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
    return isPlain && key !== undefined ? follow(node.parent.parent, [key, ...path]) : undefined;
  }
  return importedValue(node, path);
}

/**
 * Like `staticValue`, but it goes on through the modules that the source can read. The result is a
 * function in any of them, or an import of a module that can't be read, as a package is.
 */
export function resolvedValue(expression: Node, throughObjects = true): StaticValue | undefined {
  const first = staticValue(expression, [], throughObjects);
  const pending: [Node, StaticValue][] = first ? [[expression, first]] : [];
  let unread: StaticValue | undefined;
  let throughStar: StaticValue | undefined;
  for (const [index, [from, value]] of pending.entries()) {
    if ('written' in value || isPackageEntry(value.module)) return value;
    const [name, ...rest] = value.path;
    const module =
      index < MAXIMUM_MODULES ? sourceOfTree(from).readImport?.(value.module) : undefined;
    if (!module || typeof name !== 'string') {
      unread ??= value;
      continue;
    }
    const tree = parse(module);
    for (const found of exportsNamed(tree, name)) {
      const path = [...found.keys, ...rest];
      const next =
        'node' in found
          ? staticValue(found.node, path, throughObjects)
          : { module: found.module, path };
      // This package is not read, so whether it has the name is unknown; another module may have it.
      if (found.isStar && 'module' in found && isPackageEntry(found.module)) throughStar ??= next;
      else if (next) pending.push([tree, next]);
    }
  }
  return unread ?? throughStar;
}

/** The steps from this package to what an expression refers to, or `undefined` if it is not the package's. */
export function pathInPackage(
  expression: Node,
  throughObjects = true,
): readonly Access[] | undefined {
  const value = resolvedValue(expression, throughObjects);
  return value && 'module' in value && isPackageEntry(value.module) ? value.path : undefined;
}

function isPackageEntry(module: string): boolean {
  return PACKAGE_ENTRY.test(module);
}

/** The calls whose callees are being resolved, since a callee's declaration may lead back to its call. */
const resolving = new Set<Node>();

/**
 * The first argument of this package's `traced(fn)` or `parallel(fn)`, or of esbuild's helper that
 * sets a name. Those return a function that takes the place of `fn`, so `const f = traced(() => {})`
 * names the arrow `f`.
 */
export function wrappedArgument(call: TypeScript.CallExpression): Node | undefined {
  const [first] = call.arguments;
  if (!first || resolving.has(call)) return undefined;
  resolving.add(call);
  try {
    const value = resolvedValue(call.expression);
    if (!value) return undefined;
    if ('written' in value) return NAME_SETTER.test(textOf(value.written)) ? first : undefined;
    return isPackageEntry(value.module) && /^(?:traced|parallel)$/.test(value.path.join())
      ? first
      : undefined;
  } finally {
    resolving.delete(call);
  }
}

/** The import that both branches lead to, as in `isDev ? createDebug(a) : createDebug(b)`. */
function commonValue(
  left: StaticValue | undefined,
  right: StaticValue | undefined,
): StaticValue | undefined {
  if (!left || !right || 'written' in left || 'written' in right) return undefined;
  return left.module === right.module && left.path.join() === right.path.join() ? left : undefined;
}

/** The module of `require('m')` or `await import('m')`. */
function requiredModule(node: Node): string | undefined {
  const awaited = ts.isAwaitExpression(node);
  const call = awaited ? skipOuterExpressions(node.expression) : node;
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

/** The value of an object literal's or a class's member, unless a later spread may replace it. */
function memberValue(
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
