import type TypeScript from 'typescript';
import { primitiveOf } from './arguments.js';
import { wrappedArgument } from './function-name.js';
import {
  type FunctionNode,
  isFunction,
  nameOf,
  nodeAt,
  skipTrivia,
  startOf,
  unwrapped,
  walk,
} from './nodes.js';
import { hasSyntaxError, type Node, parse, type Tree, treeOf, ts } from './parse.js';

/** What a function object is made from. */
export type Definition = FunctionNode | TypeScript.ClassLikeDeclaration;

export function isDefinition(node: Node): node is Definition {
  return isFunction(node) || ts.isClassLike(node);
}

/** The definition whose running text spans these offsets. */
export function definitionSpanning(tree: Tree, start: number, end: number): Definition | undefined {
  // `toString` leaves out `export` and `static`, so the node may start earlier.
  for (let node = nodeAt(tree, start); node.parent; node = node.parent) {
    if (node.end === end && isDefinition(node)) return node;
  }
  return undefined;
}

/** Parses a function's own text, which for a method is no expression. */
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

/** Offsets in a definition's head at which a source map is likely to have an entry, best first. */
export function landmarksOf(definition: Definition): number[] {
  const { name, parent } = definition;
  const starts = (nodes: (Node | undefined)[]): number[] =>
    nodes.flatMap((node) => (node ? [startOf(node)] : []));
  // With `keepNames`, esbuild has its entry for a function at the call that it wraps it in.
  const wrapper =
    ts.isCallExpression(parent) && wrappedArgument(parent) === definition ? parent : undefined;
  if (!isFunction(definition)) return starts([name, definition, wrapper]);
  const { parameters, body } = definition;
  const parenthesis = Math.max(parameters.pos - 1, startOf(definition));
  return [
    ...starts([parameters[0]?.name, name, definition]),
    parenthesis,
    ...starts([body && ts.isBlock(body) ? body : undefined, wrapper]),
  ];
}

/** For a head that a map passes over: the name that a definition is given, and an arrow's bare body. */
export function neighboursOf(definition: Definition): number[] {
  const { parent } = definition;
  const name =
    (parent as { initializer?: Node }).initializer === definition
      ? (parent as TypeScript.NamedDeclaration).name
      : undefined;
  const body =
    ts.isArrowFunction(definition) && !ts.isBlock(definition.body) ? definition.body : undefined;
  return [name, body && !isDefinition(unwrapped(body)) ? body : undefined].flatMap((node) =>
    node ? [startOf(node)] : [],
  );
}

/** The definition that has such a neighbour at the offset. */
export function definitionBeside(tree: Tree, offset: number): Definition | undefined {
  for (
    let node = nodeAt(tree, offset);
    node.parent && startOf(node) === offset;
    node = node.parent
  ) {
    const { name, initializer } = node.parent as { name?: Node; initializer?: Node };
    const value = name === node && initializer ? unwrapped(initializer) : undefined;
    if (value && isDefinition(value)) return value;
    if (ts.isArrowFunction(node.parent) && node.parent.body === node) return node.parent;
  }
  return undefined;
}

export function methodsOf(definition: Definition): FunctionNode[] {
  return isFunction(definition) ? [] : (definition.members as readonly Node[]).filter(isFunction);
}

/** The innermost definition whose head, up to the brace of its body, holds the offset. */
export function definitionWithHeadAt(tree: Tree, offset: number): Definition | undefined {
  for (let node = nodeAt(tree, offset); node.parent; node = node.parent) {
    if (ts.isClassLike(node)) return offset < node.members.pos ? node : undefined;
    if (!isFunction(node)) continue;
    const { body } = node;
    return body && offset < startOf(body) + Number(ts.isBlock(body)) ? node : undefined;
  }
  return undefined;
}

/** The function that has a definition's parameters: itself, or a class's own constructor. */
export function parameterHolder(definition: Definition): FunctionNode | undefined {
  if (isFunction(definition)) return definition;
  return definition.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
}

/** The class for a constructor, since the two are one function object. */
export function asFunctionObject(definition: Definition): Definition {
  return ts.isConstructorDeclaration(definition) ? definition.parent : definition;
}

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

/** As written, with its decorators and without `export`. */
export function definitionText(definition: Definition): string {
  const { text } = treeOf(definition);
  let start = startOf(definition);
  for (const { kind, end } of (definition as { modifiers?: readonly Node[] }).modifiers ?? []) {
    if (kind !== ts.SyntaxKind.ExportKeyword && kind !== ts.SyntaxKind.DefaultKeyword) break;
    start = skipTrivia(text, end);
  }
  return text.slice(start, definition.end);
}

export function hasBase(definition: Definition): boolean {
  const clause = ts.isClassLike(definition)
    ? definition.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    : undefined;
  const base = clause?.types[0];
  return base !== undefined && unwrapped(base).kind !== ts.SyntaxKind.NullKeyword;
}

/** Whether the file has decorated fields of this name, and each is plainly not a function. */
export function isDataField(tree: Tree, name: string): boolean {
  const values: Node[] = [];
  walk(tree, (node) => {
    const isDecorated = ts.isPropertyDeclaration(node) && node.modifiers?.some(ts.isDecorator);
    if (isDecorated && nameOf(node.name) === name) values.push(unwrapped(node.initializer ?? node));
  });
  const isData = (value: Node): boolean =>
    primitiveOf(value) !== undefined ||
    ts.isArrayLiteralExpression(value) ||
    ts.isObjectLiteralExpression(value) ||
    ts.isTemplateExpression(value) ||
    ts.isRegularExpressionLiteral(value);
  return values.length > 0 && values.every(isData);
}

/** Whether a running class makes this field by definition, which no setter on its prototype sees. */
export function definesField(definition: Definition, name: string): boolean {
  let found = false;
  walk(definition, (node) => {
    const [receiver, key] = ts.isCallExpression(node) ? node.arguments : [];
    const isByHelper =
      receiver?.kind === ts.SyntaxKind.ThisKeyword &&
      key &&
      ts.isStringLiteral(key) &&
      key.text === name;
    found ||=
      Boolean(isByHelper) ||
      (ts.isPropertyDeclaration(node) && node.parent === definition && nameOf(node.name) === name);
  });
  return found;
}
