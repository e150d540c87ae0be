// Finds the call expression at a position, and works out what it calls and with which arguments.
import type TypeScript from 'typescript';
import {
  isFunction,
  memberOf,
  nameOf,
  nodeAt,
  outermostExpression,
  skipOuterExpressions,
  skipTrivia,
  startOf,
  nodesIn,
} from './nodes.js';
import { type Node, type Tree, treeOf, ts } from './parse.js';
import { findDeclaration, isReassigned } from './scope.js';
import { pathInPackage, resolvedValue } from './static-value.js';

export type CallNode = TypeScript.CallExpression | TypeScript.NewExpression;

/**
 * What a call really invokes: `f.call(self, a)` and `Reflect.apply(f, self, [a])` both call `f(a)`.
 */
export interface Invocation {
  readonly callee: Node;
  /** The argument expressions, or `undefined` if the syntax doesn't show which reach the callee. */
  readonly args: readonly Node[] | undefined;
  /** `args` holds a single expression, which is the array that `apply` spreads. */
  readonly isAppliedArray: boolean;
}

/**
 * The call that a frame's position refers to. Engines point at the callee's name or at the
 * parenthesis, and a source map may move that back to any token of the callee. So this finds the
 * innermost call in which the offset comes before the arguments.
 *
 * In `log(cart.add(item))`, an offset in `log` gives the outer call, and one in `cart` or `add`
 * gives the inner call. One in `item` gives `undefined`, because no call is reported there.
 */
export function callAt(tree: Tree, offset: number): CallNode | undefined {
  // In `(a + b).trim()`, a frame inside the operand is an implicit `toString` or `valueOf` call,
  // and not the call of `trim`. The same goes for a template.
  let isInOperand = false;
  for (let node = nodeAt(tree, offset); node.parent; node = node.parent) {
    isInOperand ||=
      ts.isTemplateExpression(node) ||
      (ts.isBinaryExpression(node) && skipOuterExpressions(node) === node);
    if (isCall(node)) {
      if (offset < (node.arguments?.pos ?? node.end)) {
        return isInOperand && memberOf(skipOuterExpressions(node.expression)) ? undefined : node;
      }
      if (!callOfResult(node)) return undefined;
    }
    if (ts.isStatement(node) || ts.isTaggedTemplateExpression(node)) return undefined;
    if (isFunction(node) && offset < node.end - 1) return undefined;
  }
  return undefined;
}

/**
 * Whether an engine could report the call at exactly this offset. A frame elsewhere in the callee
 * belongs to a getter or a conversion that runs before the call.
 */
export function isCallPosition(call: CallNode, offset: number): boolean {
  if (ts.isNewExpression(call)) return offset === startOf(call);
  if (offset >= call.expression.end) return true;
  const callee = skipOuterExpressions(call.expression);
  return offset === startOf(memberOf(callee)?.name ?? callee);
}

/**
 * Finds a method's name from the position of its first argument. Some minifiers write no mapping
 * for the name, so a frame there maps to the token before it, which may be on another line.
 *
 * For the generated code `c.add(i)`, the next mapping after `add` is that of `i`, 4 columns later.
 * Given the offset of `item` in the original `cart.add(item)` and the `distance` 4, this returns
 * the offset of `add`. It returns `undefined` unless `distance` is the length of `add(`.
 */
export function methodNameBefore(tree: Tree, offset: number, distance: number): number | undefined {
  let node = nodeAt(tree, offset);
  while (node.parent && startOf(node.parent) === offset) node = node.parent;
  const call = node.parent;
  if (!call || !ts.isCallExpression(call) || call.arguments[0] !== node) return undefined;
  const member = memberOf(skipOuterExpressions(call.expression));
  return member && member.key.length + '('.length === distance ? startOf(member.name) : undefined;
}

/** The calls whose `nameOffset` is at least `start` and less than `end`. */
export function callsNamedIn(tree: Tree, start: number, end: number): CallNode[] {
  return nodesIn(tree, [start, end], isCall, nameOffset);
}

/** The call that calls this call's result: given `f(a)` in `f(a)(b)`, the whole expression. */
export function callOfResult(call: CallNode): CallNode | undefined {
  const callee = outermostExpression(call);
  const { parent } = callee;
  return isCall(parent) && parent.expression === callee ? parent : undefined;
}

/** The name at a node, if it is called there and is declared once and for all in the same file. */
export function constantCalleeAt(node: Node): string | undefined {
  const isCallee =
    ts.isIdentifier(node) && ts.isCallExpression(node.parent) && node.parent.expression === node;
  const declaration = isCallee ? findDeclaration(nameOf(node)!, node) : undefined;
  return declaration && !isReassigned(declaration) ? nameOf(node) : undefined;
}

export function isCall(node: Node): node is CallNode {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/** The offset of the callee's name, or of the opening parenthesis if the callee has no name. */
export function nameOffset(call: CallNode): number {
  const { callee } = invocationOf(call);
  const name = memberOf(callee)?.name ?? callee;
  const isNamed = nameOf(name) !== undefined || name.kind === ts.SyntaxKind.SuperKeyword;
  return isNamed ? startOf(name) : skipTrivia(treeOf(call).text, call.expression.end);
}

/**
 * Whether a call goes through a function's own `call` or `apply`, or through `Reflect.apply`. It is
 * `undefined` for `rpc.call(…)` if the source doesn't show whether `rpc` is a function or an object
 * with a method of that name.
 */
export function isBuiltInInvocation(call: CallNode): boolean | undefined {
  const callee = skipOuterExpressions(call.expression);
  const member = ts.isCallExpression(call) ? memberOf(callee) : undefined;
  if (member?.key !== 'call' && member?.key !== 'apply') return false;
  if (isGlobalReflect(member.object)) return member.key === 'apply';
  const method = resolvedValue(callee);
  if (method && ('written' in method || method.path.at(-1) !== member.key)) {
    return 'written' in method || pathInPackage(callee) ? false : undefined;
  }
  const owner = resolvedValue(member.object);
  const isFunctionValue = owner && ('written' in owner || pathInPackage(member.object)?.length);
  return isFunctionValue && !assignsKey(treeOf(call), member.key) ? true : undefined;
}

function isGlobalReflect(node: Node): boolean {
  return ts.isIdentifier(node) && nameOf(node) === 'Reflect' && !findDeclaration('Reflect', node);
}

/** Whether a file may give something a property of this name, which could hide the built-in one. */
function assignsKey({ text }: Tree, key: 'call' | 'apply'): boolean {
  return new RegExp(`\\.${key}\\s*=[^=]`).test(text);
}

/** `isBuiltIn` is the answer of `isBuiltInInvocation`, or the engine's where the source has none. */
export function invocationOf(call: CallNode, isBuiltIn = isBuiltInInvocation(call)): Invocation {
  const callee = skipOuterExpressions(call.expression);
  const args = call.arguments ?? [];
  if (!isBuiltIn)
    return { callee, args: isBuiltIn === false ? args : undefined, isAppliedArray: false };
  const member = memberOf(callee)!;
  const isReflect = isGlobalReflect(member.object);
  const target = isReflect ? skipOuterExpressions(args[0] ?? callee) : member.object;
  const skipped = isReflect ? 2 : 1;
  const rest = args.slice(skipped);
  // A spread hides where the arguments start, and `f.call.call(…)` shifts them a second time.
  const isOpaque =
    args.slice(0, skipped).some(ts.isSpreadElement) ||
    /^(?:call|apply)$/.test(memberOf(target)?.key ?? '');
  if (isOpaque) return { callee: target, args: undefined, isAppliedArray: false };
  if (member.key === 'call') return { callee: target, args: rest, isAppliedArray: false };
  return { callee: target, ...appliedArguments(rest[0]) };
}

/** The arguments that `apply` passes, given the expression for its array. */
function appliedArguments(argument: Node | undefined): Omit<Invocation, 'callee'> {
  if (!argument) return { args: [], isAppliedArray: false };
  const list = skipOuterExpressions(argument);
  if (ts.isSpreadElement(list)) return { args: undefined, isAppliedArray: false };
  if (ts.isArrayLiteralExpression(list) && !list.elements.some(ts.isOmittedExpression)) {
    return { args: list.elements, isAppliedArray: false };
  }
  return { args: [argument], isAppliedArray: true };
}
