// Questions about the definition of a function or class.
import type TypeScript from 'typescript';
import { primitiveOf } from './arguments.js';
import {
  type FunctionNode,
  isFunction,
  nameOf,
  nodeAt,
  skipOuterExpressions,
  skipTrivia,
  startOf,
  walk,
} from './nodes.js';
import { hasSyntaxError, type Node, parse, type Tree, treeOf, ts } from './parse.js';

/** The syntax that creates a function object: a function of any form, or a class. */
export type Definition = FunctionNode | TypeScript.ClassLikeDeclaration;

export function isDefinition(node: Node): node is Definition {
  return isFunction(node) || ts.isClassLike(node);
}

/** The definition whose `toString()` text runs from `start` to `end`. */
export function definitionSpanning(tree: Tree, start: number, end: number): Definition | undefined {
  // `toString` leaves out `export` and `static`, so the node may start earlier.
  for (let node = nodeAt(tree, start); node.parent; node = node.parent) {
    if (node.end === end && isDefinition(node)) return node;
  }
  return undefined;
}

/**
 * Parses the result of a function's `toString()`. A method's text is not an expression, so it is
 * also tried inside an object literal and inside a class.
 */
export function parseDefinition(text: string): Definition | undefined {
  for (const [before, after] of [
    ['(', '\n)'],
    ['({', '\n})'],
    ['(class{', '\n})'],
  ] as const) {
    const tree = parse({ file: 'function.js', text: before + text + after });
    const found = definitionSpanning(tree, before.length, before.length + text.length);
    if (found && !hasSyntaxError(tree)) return found;
  }
  return undefined;
}

/** A class's methods, accessors and constructor. A function has none. */
export function methodsOf(definition: Definition): FunctionNode[] {
  return isFunction(definition) ? [] : (definition.members as readonly Node[]).filter(isFunction);
}

/** The node that declares a definition's parameters: the function, or a class's own constructor. */
export function parameterHolder(definition: Definition): FunctionNode | undefined {
  if (isFunction(definition)) return definition;
  return definition.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
}

/** Replaces a constructor with its class, since at run time the two are one function object. */
export function asFunctionObject(definition: Definition): Definition {
  return ts.isConstructorDeclaration(definition) ? definition.parent : definition;
}

/** The overload signatures written directly above an implementation. */
export function overloadsOf(implementation: FunctionNode): FunctionNode[] {
  const overloads: FunctionNode[] = [];
  ts.forEachChild(implementation.parent, (sibling) => {
    if (sibling === implementation) return true;
    const isOverload =
      isFunction(sibling) &&
      !sibling.body &&
      sibling.kind === implementation.kind &&
      nameOf(sibling.name) === nameOf(implementation.name);
    if (isOverload) overloads.push(sibling);
    else overloads.length = 0;
    return false;
  });
  return overloads;
}

/** A definition's source text, with its decorators and without `export` or `default`. */
export function definitionText(definition: Definition): string {
  const { text } = treeOf(definition);
  let start = startOf(definition);
  for (const { kind, end } of (definition as { modifiers?: readonly Node[] }).modifiers ?? []) {
    if (kind !== ts.SyntaxKind.ExportKeyword && kind !== ts.SyntaxKind.DefaultKeyword) break;
    start = skipTrivia(text, end);
  }
  return text.slice(start, definition.end);
}

/** Whether a definition is a class that extends something other than `null`. */
export function hasBase(definition: Definition): boolean {
  const clause = ts.isClassLike(definition)
    ? definition.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    : undefined;
  const base = clause?.types[0];
  return base !== undefined && skipOuterExpressions(base).kind !== ts.SyntaxKind.NullKeyword;
}

/** Whether the file has decorated fields of this name, and each is initialised with a literal. */
export function isDataField(tree: Tree, name: string): boolean {
  const values: Node[] = [];
  walk(tree, (node) => {
    const isDecorated = ts.isPropertyDeclaration(node) && node.modifiers?.some(ts.isDecorator);
    if (isDecorated && nameOf(node.name) === name)
      values.push(skipOuterExpressions(node.initializer ?? node));
  });
  const isData = (value: Node): boolean =>
    primitiveOf(value) !== undefined ||
    ts.isArrayLiteralExpression(value) ||
    ts.isObjectLiteralExpression(value) ||
    ts.isTemplateExpression(value) ||
    ts.isRegularExpressionLiteral(value);
  return values.length > 0 && values.every(isData);
}

/**
 * Whether a compiled class creates this field by defining it, which bypasses any setter on its
 * prototype. It does so with field syntax or with a helper, as in `__publicField(this, 'name')`.
 */
export function definesField(definition: Definition, name: string): boolean {
  let found = false;
  walk(definition, (node) => {
    const [receiver, key] = ts.isCallExpression(node) ? node.arguments : [];
    const isHelperCall =
      receiver?.kind === ts.SyntaxKind.ThisKeyword &&
      key &&
      ts.isStringLiteral(key) &&
      key.text === name;
    found ||=
      Boolean(isHelperCall) ||
      (ts.isPropertyDeclaration(node) && node.parent === definition && nameOf(node.name) === name);
  });
  return found;
}
