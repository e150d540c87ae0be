// What the code at a position does, as far as that decides whether a stack frame can point there.
import { enclosingFunction } from './enclosing.js';
import { callAt } from './find-call.js';
import { isFunction, memberOf, nameOf, nodeAt, skipOuterExpressions, startOf } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';

/** Any frame may be at a `call`. An `access` of a property, or a `throw`, suits the innermost one. */
export type Operation = 'call' | 'access' | 'other';

/** The name that is written on a function, and the offsets from that name to the function's end. */
export interface FunctionHead {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** The name is a property's, which minifiers keep. */
  readonly isProperty: boolean;
}

/** The operation whose token starts at an offset. `await` and a JSX tag count as calls. */
export function operationAt(tree: Tree, offset: number): Operation {
  const text = tree.text.slice(offset, offset + 'await '.length);
  if (/^(?:(?:new|await|yield|super)\b|<[\w>])/.test(text)) return 'call';
  if (endsCallee(tree, offset)) return 'call';
  const node = nodeAt(tree, offset);
  if (node.parent && ts.isTaggedTemplateExpression(node.parent)) return 'call';
  const isProperty = node.parent && memberOf(node.parent)?.name === node;
  return isProperty || /^throw\b/.test(text) ? 'access' : 'other';
}

/**
 * Whether the token at an offset may be the last one that is mapped before a call's parenthesis.
 * `gap` is the number of generated columns from that parenthesis to the next token that is mapped:
 * 1 in `f(a)`, and more in `f();g` or `f(...a)`.
 */
export function takesArgumentsAt(tree: Tree, offset: number, gap: number): boolean {
  const call = callAt(tree, offset);
  if (!call) return false;
  const callee = skipOuterExpressions(call.expression);
  const isPlain = ts.isIdentifier(callee) || ts.isPropertyAccessExpression(callee);
  const [first] = call.arguments ?? [];
  if (!isPlain) return gap <= 4;
  return endsCallee(tree, offset) && gap <= (first && ts.isIdentifier(first) ? 1 : 4);
}

function endsCallee(tree: Tree, offset: number): boolean {
  const call = callAt(tree, offset);
  if (!call) return false;
  const callee = skipOuterExpressions(call.expression);
  return offset >= callee.end - 1 || offset === startOf(memberOf(callee)?.name ?? callee);
}

/**
 * The head of the function around an offset, if it has a name. Async functions and generators give
 * none, because a compiler may move their bodies into functions of its own.
 */
export function functionHeadAt(tree: Tree, offset: number): FunctionHead | undefined {
  const owner = enclosingFunction(nodeAt(tree, offset));
  if (!owner || !isFunction(owner) || owner.asteriskToken) return undefined;
  if (
    /^(?:(?:export|default|static|public|private|protected)\s+)*async\b/.test(headOf(tree, owner))
  )
    return undefined;
  const { parent } = owner;
  const isAssigned = ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent);
  const key = owner.name ?? (isAssigned ? parent.name : undefined);
  const name = nameOf(key);
  if (!key || name === undefined || !ts.isIdentifier(key)) return undefined;
  const isProperty = ts.isClassElement(key.parent) || ts.isPropertyAssignment(key.parent);
  return { name, start: startOf(key), end: owner.end, isProperty };
}

function headOf(tree: Tree, node: Node): string {
  const start = startOf(node);
  return tree.text.slice(start, start + 40);
}
