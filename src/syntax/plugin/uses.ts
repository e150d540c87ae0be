// Finds where a file uses a package's exports, even through a renamed import, a namespace or a
// constant.
import type { MarkupExpression } from '../components/outline.js';
import { type CallNode, invocationOf, isCall } from '../find-call.js';
import { type Definition, isDefinition } from '../functions.js';
import {
  hasModifier,
  isFunction,
  memberOf,
  nameOf,
  outermostExpression,
  skipOuterExpressions,
  startOf,
  walk,
} from '../nodes.js';
import { componentOf, type Node, type Tree, treeOf, ts } from '../parse.js';
import type { Declaration } from '../scope.js';
import { type Access, pathInPackage, staticValue } from '../static-value.js';
import { mentionTest, namesLeadingToPackage } from './mentions.js';

/** One place where a file uses an export of the package. */
export interface ExportUse {
  /** The steps from the package to the value, such as `['debug', 'format']`. */
  readonly path: readonly Access[];
  /** The expression that names the value. */
  readonly node: Node;
  /** The call of the value, if it is called here. */
  readonly call: CallNode | undefined;
  /** The decorator that the use is part of, as in `@traced` or `@traced(options)`. */
  readonly decorator: Node | undefined;
  /** It is in the markup of a component, and not in a script. */
  readonly isInMarkup: boolean;
}

/** Every use of the package's exports as a callee, as a decorator or in a member access. */
export function exportUsesOf(tree: Tree): ExportUse[] {
  const uses: ExportUse[] = [];
  const seen = new Set<Node>();
  const add = (node: Node, call: CallNode | undefined): void => {
    const path = seen.has(node) ? undefined : pathInPackage(node, false);
    if (!path) return;
    seen.add(node);
    const markup = markupExpressionAround(node);
    if (markup && !markup.isEditable) return;
    const { parent } = outermostExpression(call ?? node);
    uses.push({
      path,
      node,
      call,
      decorator: ts.isDecorator(parent) ? parent : undefined,
      isInMarkup: markup !== undefined,
    });
  };
  const names = namesLeadingToPackage(tree);
  const hasMention = names && mentionTest(tree.text, names);
  walk(tree, (node) => {
    if (hasMention?.(node) === false) return false;
    if (ts.isCallExpression(node)) add(invocationOf(node).callee, node);
    else if (ts.isDecorator(node) && !isCall(skipOuterExpressions(node.expression)))
      add(skipOuterExpressions(node.expression), undefined);
    else if (memberOf(node)) add(node, undefined);
    return !ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node);
  });
  return uses;
}

export function markupExpressionAround(node: Node): MarkupExpression | undefined {
  const expressions = componentOf(treeOf(node))?.expressions;
  return expressions?.find(({ start, end }) => start <= node.pos && node.end <= end);
}

/**
 * The function or class that a use of `traced` applies to, if it is inline or a constant of this
 * file.
 */
export function tracedDefinitionOf(use: ExportUse): Definition | undefined {
  const target = tracedNodeOf(use);
  if (!target) return undefined;
  const inline = skipOuterExpressions(target);
  if (isDefinition(inline)) return inline;
  const value = staticValue(target, [], false);
  if (!value || !('written' in value)) return undefined;
  const { written: fn } = value;
  return isFunction(fn) && !ts.isConstructorDeclaration(fn) ? fn : undefined;
}

/** What is decorated with `@traced`, or the `fn` of `traced(fn)` or `traced({ … })(fn)`. */
function tracedNodeOf({ call, decorator }: ExportUse): Node | undefined {
  if (decorator) {
    const { parent } = decorator;
    return ts.isPropertyDeclaration(parent) ? parent.initializer : parent;
  }
  if (!call) return undefined;
  const first = call.arguments?.[0];
  const outer = outermostExpression(call).parent;
  const takesOptions =
    first !== undefined && ts.isObjectLiteralExpression(skipOuterExpressions(first));
  const isCurried =
    takesOptions && isCall(outer) && skipOuterExpressions(outer.expression) === call;
  return isCurried ? outer.arguments?.[0] : first;
}

/**
 * Where a decorator is on a class member. In `@a @b method() {}`, `@a` starts the member, and it
 * also wraps another decorator's result, because `@b` is applied first.
 */
export function decoratorPosition(decorator: Node): { startsMember: boolean; wrapsOther: boolean } {
  const { parent } = decorator;
  const { modifiers = [] } = parent as { modifiers?: readonly Node[] };
  const isMember = ts.isClassElement(parent);
  return {
    startsMember: isMember && modifiers[0] === decorator,
    wrapsOther: isMember && modifiers.findLast(ts.isDecorator) !== decorator,
  };
}

/** What `memberKey` needs to identify a class member. `key` is `undefined` if it is computed. */
export function describeMember(member: Node): {
  key: string | undefined;
  part: 'value' | 'get' | 'set';
  isStatic: boolean;
} {
  return {
    key: nameOf((member as Declaration).name),
    part: descriptorPartOf(member),
    isStatic: hasModifier(member, ts.SyntaxKind.StaticKeyword),
  };
}

function descriptorPartOf(member: Node): 'value' | 'get' | 'set' {
  if (ts.isGetAccessorDeclaration(member)) return 'get';
  return ts.isSetAccessorDeclaration(member) ? 'set' : 'value';
}

/**
 * Whether a node is at the start of a statement in a list of statements. Text that is put there and
 * starts with a bracket needs a `;` first, or it could continue the previous statement.
 */
export function startsStatement(node: Node): boolean {
  let outer = node;
  while (
    !ts.isExpressionStatement(outer) &&
    outer.parent &&
    // The array around an expression of a component's markup has no text of its own.
    !ts.isArrayLiteralExpression(outer.parent) &&
    startOf(outer.parent) === startOf(node)
  )
    outer = outer.parent;
  return ts.isExpressionStatement(outer) && 'statements' in outer.parent;
}

/**
 * The arguments of a call written as `callee(…)`, or `undefined` if it has a spread or uses
 * `.call`.
 */
export function plainArguments(call: CallNode, callee: Node): readonly Node[] | undefined {
  const isDirect = ts.isCallExpression(call) && skipOuterExpressions(call.expression) === callee;
  return isDirect && !call.arguments.some(ts.isSpreadElement) ? call.arguments : undefined;
}
