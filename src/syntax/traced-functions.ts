// Which functions a source applies `traced` to.
import { memoize } from '../shared/cache.js';
import { type CallNode, isCall } from './find-call.js';
import {
  type FunctionNode,
  isFunction,
  nameOf,
  outermostExpression,
  skipOuterExpressions,
  walk,
} from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';
import { pathInPackage, staticValue } from './static-value.js';

export interface TracedMember {
  readonly className: string | undefined;
  /** Missing where `traced` may get another function than the one that is written. */
  readonly fn: FunctionNode | undefined;
}

/** The function in `traced(fn)` or `traced({ … })(fn)`, if it is inline or a constant of the file. */
export function functionPassedTo(call: CallNode): FunctionNode | undefined {
  if (!isTraced(call.expression)) return undefined;
  const [first] = call.arguments ?? [];
  const outer = outermostExpression(call).parent;
  const isCurried =
    first &&
    ts.isObjectLiteralExpression(first) &&
    isCall(outer) &&
    skipOuterExpressions(outer.expression) === call;
  const argument = isCurried ? outer.arguments?.[0] : first;
  const value = argument && staticValue(argument, [], false);
  const fn = value && 'written' in value ? value.written : undefined;
  // Of a function with overloads, a name may lead to one that has no body.
  return fn && isFunction(fn) && fn.body && !ts.isConstructorDeclaration(fn) ? fn : undefined;
}

/** The members with this key that have `@traced` on themselves or on their class. */
export function tracedMembersOf(tree: Tree, key: PropertyKey, isSetter: boolean): TracedMember[] {
  return tracedClassMembers(tree)
    .filter(
      (member) =>
        nameOf((member as FunctionNode).name) === key &&
        ts.isSetAccessorDeclaration(member) === isSetter,
    )
    .map((member) => {
      const written = ts.isPropertyDeclaration(member)
        ? member.initializer && skipOuterExpressions(member.initializer)
        : member;
      // A decorator that is applied before ours may have replaced the function.
      const [own, ofClass] = [decoratorsOf(member), decoratorsOf(member.parent)];
      const first = own.at(-1) ?? ofClass.at(-1)!;
      const isCertain = isTracedDecorator(first) && written && isFunction(written);
      return {
        className: nameOf((member.parent as FunctionNode).name),
        fn: isCertain ? written : undefined,
      };
    });
}

const tracedClassMembers = memoize((tree: Tree): Node[] => {
  const members: Node[] = [];
  walk(tree, (node) => {
    if (!ts.isClassLike(node)) return;
    const isWhole = decoratorsOf(node).some(isTracedDecorator);
    for (const member of node.members) {
      const isMethod = isFunction(member) && member.body !== undefined;
      if ((isWhole && isMethod) || decoratorsOf(member).some(isTracedDecorator))
        members.push(member);
    }
  });
  return members;
});

function decoratorsOf(node: Node): Node[] {
  return (node as { modifiers?: readonly Node[] }).modifiers?.filter(ts.isDecorator) ?? [];
}

function isTracedDecorator(decorator: Node): boolean {
  const expression = skipOuterExpressions((decorator as Node & { expression: Node }).expression);
  return isTraced(isCall(expression) ? expression.expression : expression);
}

function isTraced(expression: Node): boolean {
  const path = pathInPackage(expression, false);
  return path?.length === 1 && path[0] === 'traced';
}
