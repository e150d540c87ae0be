import type TypeScript from 'typescript';
import {
  isFunction,
  memberOf,
  nameOf,
  nodeAt,
  skipTrivia,
  startOf,
  unwrapped,
  withWrappers,
} from './nodes.js';
import { type Node, type Tree, treeOf, ts } from './parse.js';

export type CallNode = TypeScript.CallExpression | TypeScript.NewExpression;

/** A call seen through `.call`, `.apply` and `Reflect.apply`. */
export interface Invocation {
  readonly callee: Node;
  /** `undefined` where the syntax doesn't tell which values reach the callee. */
  readonly written: readonly Node[] | undefined;
  /** The one written node is the array that `apply` spreads. */
  readonly spreadsList: boolean;
}

/**
 * The call that a frame's position stands for. Engines point at the callee's name or at the
 * parenthesis, and a source map moves that back to some token of the callee; so it is the
 * innermost call whose head, the part before the arguments, holds the offset.
 */
export function callAt(tree: Tree, offset: number): CallNode | undefined {
  for (let node = nodeAt(tree, offset); node.parent; node = node.parent) {
    if (isCall(node)) {
      if (offset < (node.arguments?.pos ?? node.end)) return node;
      if (!callOfResult(node)) return undefined;
    }
    if (ts.isStatement(node) || ts.isTaggedTemplateExpression(node)) return undefined;
    if (isFunction(node) && offset < node.end - 1) return undefined;
  }
  return undefined;
}

/**
 * Whether an engine could report a call at this very offset. Elsewhere in the head stand the
 * getters and conversions that run before the call.
 */
export function isCallPosition(call: CallNode, offset: number): boolean {
  if (ts.isNewExpression(call)) return offset === startOf(call);
  if (offset >= call.expression.end) return true;
  const callee = unwrapped(call.expression);
  return offset === startOf(memberOf(callee)?.name ?? callee);
}

/** For the first call in `f(a)(b)`, the second. */
export function callOfResult(call: CallNode): CallNode | undefined {
  const callee = withWrappers(call);
  const { parent } = callee;
  return isCall(parent) && parent.expression === callee ? parent : undefined;
}

export function isCall(node: Node): node is CallNode {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/** Where the callee's name stands, or the parenthesis for a callee that has none. */
export function nameOffset(call: CallNode): number {
  const { callee } = invocationOf(call);
  const name = memberOf(callee)?.name ?? callee;
  const isNamed = nameOf(name) !== undefined || name.kind === ts.SyntaxKind.SuperKeyword;
  return isNamed ? startOf(name) : skipTrivia(treeOf(call).text, call.expression.end);
}

export function invocationOf(call: CallNode): Invocation {
  const callee = unwrapped(call.expression);
  const written = call.arguments ?? [];
  const member = ts.isCallExpression(call) ? memberOf(callee) : undefined;
  if (member?.key !== 'call' && member?.key !== 'apply') {
    return { callee, written, spreadsList: false };
  }
  const isReflect = member.key === 'apply' && nameOf(member.object) === 'Reflect';
  const target = isReflect ? unwrapped(written[0] ?? callee) : member.object;
  const skipped = isReflect ? 2 : 1;
  const rest = written.slice(skipped);
  const isOpaque =
    written.slice(0, skipped).some(ts.isSpreadElement) ||
    /^(?:call|apply)$/.test(memberOf(target)?.key ?? '');
  if (isOpaque) return { callee: target, written: undefined, spreadsList: false };
  if (member.key === 'call') return { callee: target, written: rest, spreadsList: false };
  return { callee: target, ...appliedList(rest[0]) };
}

function appliedList(argument: Node | undefined): Omit<Invocation, 'callee'> {
  if (!argument) return { written: [], spreadsList: false };
  const list = unwrapped(argument);
  if (ts.isSpreadElement(list)) return { written: undefined, spreadsList: false };
  if (ts.isArrayLiteralExpression(list) && !list.elements.some(ts.isOmittedExpression)) {
    return { written: list.elements, spreadsList: false };
  }
  return { written: [argument], spreadsList: true };
}
