// Describes one variable that a function uses and does not declare: where it comes from, and how
// the function uses it.
import type TypeScript from 'typescript';
import { ownerOfThis } from '../enclosing.js';
import {
  hasModifier,
  isFunction,
  memberOf,
  nameOf,
  outermostExpression,
  startOf,
  textOf,
} from '../nodes.js';
import { type Node, ts } from '../parse.js';
import {
  type Declaration,
  declaringScope,
  findDeclaration,
  isImport,
  isWritten,
} from '../scope.js';
import { staticValue } from '../static-value.js';
import type { TextEdit } from './portable.js';

/** The import that declares a variable. */
interface ImportSource {
  readonly module: string;
  /** The keys that lead to the value: none for the module itself, `*` for Vitest's namespace. */
  readonly path: readonly string[];
  /** Whether the variable follows later assignments in the exporting module, as ES imports do. */
  readonly isLiveBinding: boolean;
}

/** One captured variable. It holds no syntax nodes, so caching it does not keep a tree alive. */
export interface Capture {
  readonly name: string;
  /** The offset of its declaration; `undefined` for a global, or a name such as `exports`. */
  readonly declaredAt: number | undefined;
  /** Whether it is declared at a module's top level, so that only one such variable exists. */
  readonly isModuleLevel: boolean;
  /** Whether this function assigns to it. */
  readonly isAssigned: boolean;
  /** The edits that make each use go through a shared box: `count` becomes `count.value`. */
  readonly boxEdits: readonly TextEdit[];
  /**
   * The property keys, if every use is a property access. `fs.open` gives `'open'`, and `fs[name]`
   * gives `{ variable: 'name' }`.
   */
  readonly keys: readonly (string | { readonly variable: string })[] | undefined;
  readonly importedFrom: ImportSource | undefined;
  /** Set for `const { name } = require(…)` and its like, which are imports in all but syntax. */
  readonly requiredFrom: ImportSource | undefined;
  /** The names under which its ES module exports it. */
  readonly exportedAs: readonly string[];
}

/** Describes the variable `name`, given each of its uses in one function. */
export function captureOf(name: string, nodes: readonly Node[]): Capture {
  const declaration = findDeclaration(name, nodes[0]!);
  const keys = nodes.map(keyReadFrom);
  return {
    name,
    declaredAt:
      declaration?.name!.end ?? (name === 'arguments' ? ownerOfThis(nodes[0]!)?.pos : undefined),
    isModuleLevel: declaration ? isModuleScope(declaringScope(declaration)) : name !== 'arguments',
    isAssigned: nodes.some(isWritten),
    boxEdits: nodes.map((node) => ({
      start: startOf(node),
      end: node.end,
      text: boxAccessText(node, name),
    })),
    keys: keys.every((key) => key !== undefined) ? keys : undefined,
    importedFrom: declaration && importSourceOf(declaration),
    requiredFrom: declaration && requireSourceOf(declaration),
    exportedAs: declaration ? exportedNames(declaration) : [],
  };
}

/**
 * The text that replaces one use of a variable that has been put into a box.
 *
 *     count + 1  becomes  count.value + 1
 *     { count }  becomes  { count: count.value }
 *     next()     becomes  next.value?.bind(void 0)()
 */
function boxAccessText(node: Node, name: string): string {
  const { parent } = outermostExpression(node);
  if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node)
    return `${name}: ${name}.value`;
  const use = outermostExpression(node);
  const isCallee =
    (ts.isCallExpression(parent) && parent.expression === use) ||
    (ts.isTaggedTemplateExpression(parent) && parent.tag === use);
  // `box.value()` would pass the box as `this`. The usual `(0, box.value)()` is no way out, since a
  // leading parenthesis would continue a previous line that has no semicolon.
  return isCallee ? `${name}.value?.bind(void 0)` : `${name}.value`;
}

function keyReadFrom(node: Node): string | { variable: string } | undefined {
  const { parent } = node;
  const isObject =
    (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) &&
    parent.expression === node;
  if (!isObject) return undefined;
  const argument = ts.isElementAccessExpression(parent) ? parent.argumentExpression : undefined;
  return (
    memberOf(parent)?.key ??
    (argument && ts.isIdentifier(argument) ? { variable: nameOf(argument)! } : undefined)
  );
}

/**
 * Whether a scope is a module's top level. That includes the body of the one function in which a
 * runner or bundler has wrapped the module, as in `(function (exports, require) { … })`.
 */
function isModuleScope(scope: Node): boolean {
  let functionCount = 0;
  for (let node = scope; node.parent; node = node.parent) {
    if (isFunction(node)) {
      functionCount++;
      if (functionCount > 1 || mayRunAgain(node)) return false;
    } else if (!canSurroundModuleWrapper(node)) return false;
  }
  return true;
}

function canSurroundModuleWrapper(node: Node): boolean {
  return (
    ts.isBlock(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isCallExpression(node) ||
    ts.isExpressionStatement(node)
  );
}

/** A function runs only once if it has no name, and is called in place or is a whole statement. */
function mayRunAgain(fn: Node): boolean {
  const value = outermostExpression(fn);
  const { parent } = value;
  const isInPlace =
    ts.isExpressionStatement(parent) ||
    (ts.isCallExpression(parent) && parent.expression === value);
  return !isInPlace || (fn as TypeScript.FunctionExpression).name !== undefined;
}

function importSourceOf(declaration: Declaration): ImportSource | undefined {
  const initializer = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const byVitest =
    initializer && /^await __vi(?:te_ssr)?_import__\("([^"]+)"/.exec(textOf(initializer))?.[1];
  if (byVitest) return { module: byVitest, path: ['*'], isLiveBinding: false };
  const value = isImport(declaration) ? staticValue(declaration) : undefined;
  return value && 'module' in value
    ? { module: value.module, path: value.path as string[], isLiveBinding: true }
    : undefined;
}

function requireSourceOf(declaration: Declaration): ImportSource | undefined {
  const variable = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
  const initializer = ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  if (!initializer || !/^\(?(?:require|await import)\(/.test(textOf(initializer))) return undefined;
  const hasDefault = ts.isBindingElement(declaration) && declaration.initializer !== undefined;
  const value = hasDefault ? undefined : staticValue(declaration);
  if (!value || !('module' in value)) return undefined;
  const [name, ...rest] = value.path;
  return typeof name === 'string' && rest.length === 0
    ? { module: value.module, path: [name], isLiveBinding: false }
    : undefined;
}

function exportedNames(declaration: Declaration): string[] {
  const scope = declaringScope(declaration);
  if (!ts.isSourceFile(scope)) return [];
  const name = nameOf(declaration.name)!;
  return scope.statements.flatMap((statement) => {
    const holdsIt = statement.pos <= declaration.pos && declaration.end <= statement.end;
    if (holdsIt) return hasModifier(statement, ts.SyntaxKind.ExportKeyword) ? [name] : [];
    const clause =
      ts.isExportDeclaration(statement) && !statement.moduleSpecifier
        ? statement.exportClause
        : undefined;
    const elements = clause && ts.isNamedExports(clause) ? [...clause.elements] : [];
    return elements
      .filter((element) => nameOf(element.propertyName ?? element.name) === name)
      .map((element) => nameOf(element.name)!);
  });
}
