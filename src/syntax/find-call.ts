import type TypeScript from 'typescript';
import {
  isFunction,
  memberOf,
  nameOf,
  nodeAt,
  skipTrivia,
  startOf,
  unwrapped,
  walk,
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
  // An operator or a template before a method's name may call `toString`, and that is not this call.
  let isInOperand = false;
  for (let node = nodeAt(tree, offset); node.parent; node = node.parent) {
    isInOperand ||=
      ts.isTemplateExpression(node) || (ts.isBinaryExpression(node) && unwrapped(node) === node);
    if (isCall(node)) {
      if (offset < (node.arguments?.pos ?? node.end)) {
        return isInOperand && memberOf(unwrapped(node.expression)) ? undefined : node;
      }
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

/**
 * Some minifiers give a method's name no entry, so that the entry before it may be on another line.
 * The entry after it is the first argument, at `offset`; `distance` is that from the name.
 */
export function methodNameBefore(tree: Tree, offset: number, distance: number): number | undefined {
  let node = nodeAt(tree, offset);
  while (node.parent && startOf(node.parent) === offset) node = node.parent;
  const call = node.parent;
  if (!call || !ts.isCallExpression(call) || call.arguments[0] !== node) return undefined;
  const member = memberOf(unwrapped(call.expression));
  return member && member.key.length + '('.length === distance ? startOf(member.name) : undefined;
}

/** The calls whose callee's name stands between two offsets. */
export function callsNamedIn(tree: Tree, start: number, end: number): CallNode[] {
  const calls: CallNode[] = [];
  walk(tree, (node) => {
    if (node.end <= start || node.pos >= end) return false;
    if (isCall(node) && nameOffset(node) >= start && nameOffset(node) < end) calls.push(node);
    return true;
  });
  return calls;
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
