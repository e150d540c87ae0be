// Small helpers for syntax nodes. The compiler as shipped has no methods on nodes, such as
// `getStart` or `getText`, so these take their place.
import type TypeScript from 'typescript';
import { type Node, type Tree, treeOf, ts } from './parse.js';

export type FunctionNode = TypeScript.FunctionLikeDeclaration;

const TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\/|#!.*/y;

/** The first offset from `offset` on that is neither white space nor a comment. */
export function skipTrivia(text: string, offset: number): number {
  let end = offset;
  for (TRIVIA.lastIndex = offset; TRIVIA.test(text);) end = TRIVIA.lastIndex;
  return end;
}

/** The offset of a node's first token. */
export function startOf(node: Node): number {
  return ts.isJsxText(node) ? node.pos : skipTrivia(treeOf(node).text, node.pos);
}

/** A node's exact source text, without the comments and white space before it. */
export function textOf(node: Node): string {
  return treeOf(node).text.slice(startOf(node), node.end);
}

/** The innermost node whose tokens span the offset. */
export function nodeAt(tree: Tree, offset: number): Node {
  let node: Node = tree;
  for (;;) {
    const child = ts.forEachChild(node, (candidate) =>
      offset < candidate.end && candidate.pos <= offset ? candidate : undefined,
    );
    if (!child || offset < startOf(child)) return node;
    node = child;
  }
}

/**
 * Visits `root` and its descendants in source order, skipping the children of a node for which
 * `visit` returns `false`. It does not recurse, since a long chain of `+` could overflow the stack.
 */
export function walk(root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    const children: Node[] = [];
    ts.forEachChild(node, (child) => void children.push(child));
    while (children.length > 0) pending.push(children.pop()!);
  }
}

/** The nodes of one kind whose offset is at least `start` and less than `end`, outer ones first. */
export function nodesIn<Kind extends Node>(
  root: Node,
  [start, end]: readonly [number, number],
  isKind: (node: Node) => node is Kind,
  offsetOf: (node: Kind) => number,
): Kind[] {
  const found: Kind[] = [];
  walk(root, (node) => {
    if (node.end <= start || node.pos >= end) return false;
    if (isKind(node) && offsetOf(node) >= start && offsetOf(node) < end) found.push(node);
    return true;
  });
  return found;
}

/** The innermost statement that holds a node. */
export function statementAround(node: Node): Node {
  return node.parent && !ts.isStatement(node) ? statementAround(node.parent) : node;
}

export function isFunction(node: Node): node is FunctionNode {
  return (
    ts.isFunctionDeclaration(node) ||
    ts.isFunctionExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isMethodDeclaration(node) ||
    ts.isConstructorDeclaration(node) ||
    ts.isAccessor(node)
  );
}

/**
 * Whether a node's body runs directly from a call to it. A generator's body runs from `next()` and
 * an accessor's from a property access, so neither counts.
 */
export function isCalledByName(node: Node): boolean {
  return isFunction(node) && !node.asteriskToken && !ts.isAccessor(node);
}

/** Whether a node is a parenthesis or type syntax, which does not change the value inside it. */
function isTransparent(node: Node): node is Node & { expression: TypeScript.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isTypeAssertionExpression(node) ||
    ts.isExpressionWithTypeArguments(node)
  );
}

/** The expression inside any parentheses, casts and `(0, …)`. */
export function skipOuterExpressions(node: Node): Node {
  if (isTransparent(node)) return skipOuterExpressions(node.expression);
  const isIndirect = isOperation(node, ts.SyntaxKind.CommaToken) && ts.isNumericLiteral(node.left);
  return isIndirect ? skipOuterExpressions(node.right) : node;
}

/** The outermost parenthesis or cast around an expression, or the expression itself. */
export function outermostExpression(node: Node): Node {
  return node.parent && isTransparent(node.parent) ? outermostExpression(node.parent) : node;
}

function isOperation(
  node: Node,
  operator: TypeScript.SyntaxKind,
): node is TypeScript.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === operator;
}

export function hasModifier(node: Node, kind: TypeScript.SyntaxKind): boolean {
  const { modifiers } = node as { modifiers?: readonly Node[] };
  return modifiers?.some((modifier) => modifier.kind === kind) ?? false;
}

/** The text of an identifier or of a literal key; `undefined` for a computed one. */
export function nameOf(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if (ts.isIdentifier(node) || ts.isPrivateIdentifier(node)) {
    return ts.unescapeLeadingUnderscores(node.escapedText);
  }
  return ts.isStringLiteralLike(node) || ts.isNumericLiteral(node) ? node.text : undefined;
}

/**
 * Splits `object.key` or `object['key']` into its parts. `name` is the node that spells the key.
 */
export function memberOf(node: Node): { object: Node; key: string; name: Node } | undefined {
  if (ts.isPropertyAccessExpression(node)) {
    return {
      object: skipOuterExpressions(node.expression),
      key: nameOf(node.name)!,
      name: node.name,
    };
  }
  if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
    const name = node.argumentExpression;
    return { object: skipOuterExpressions(node.expression), key: name.text, name };
  }
  return undefined;
}
