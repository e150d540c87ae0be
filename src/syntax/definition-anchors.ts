// A source map has mappings for only some tokens. These functions choose the tokens of a compiled
// definition to look up, and find the original definition from where such a token leads.
import { type Definition, isDefinition } from './functions.js';
import { isFunction, nameOf, nodeAt, skipOuterExpressions, startOf, nodesIn } from './nodes.js';
import { type Node, type Tree, ts } from './parse.js';
import { areSame } from './same-call.js';
import { wrappedArgument } from './static-value.js';

/**
 * Offsets in a definition's head, the part before its body, that are likely to be mapped, best
 * first. For `function f(a) {}` they are those of `a`, `f`, `function`, `(` and `{`.
 */
export function headOffsetsOf(definition: Definition): number[] {
  const { name, parent } = definition;
  const starts = (nodes: (Node | undefined)[]): number[] =>
    nodes.flatMap((node) => (node ? [startOf(node)] : []));
  // With `keepNames`, esbuild puts a function's mapping on the `__name(…)` call around it.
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

/** The inverse of `headOffsetsOf`: the innermost definition, if the offset is in its head. */
export function definitionWithHeadAt(tree: Tree, offset: number): Definition | undefined {
  for (let node = nodeAt(tree, offset); node.parent; node = node.parent) {
    if (ts.isClassLike(node)) return offset < node.members.pos ? node : undefined;
    if (!isFunction(node)) continue;
    const { body } = node;
    if (!body) return undefined;
    // The opening brace of a block counts as part of the head.
    const headEnd = ts.isBlock(body) ? startOf(body) + 1 : startOf(body);
    return offset < headEnd ? node : undefined;
  }
  return undefined;
}

/**
 * Offsets to try when nothing in the head is mapped: the name that the definition is assigned to,
 * and an arrow's expression body. For `const f = () => x` they are those of `f` and `x`.
 */
export function adjacentOffsetsOf(definition: Definition): number[] {
  const { name, initializer } = definition.parent as { name?: Node; initializer?: Node };
  const offsets: number[] = [];
  if (name && initializer === definition) offsets.push(startOf(name));
  if (ts.isArrowFunction(definition)) {
    const { body } = definition;
    if (!ts.isBlock(body) && !isDefinition(skipOuterExpressions(body))) offsets.push(startOf(body));
  }
  return offsets;
}

/** The inverse of `adjacentOffsetsOf`: the definition whose name or expression body starts here. */
export function definitionAdjacentTo(tree: Tree, offset: number): Definition | undefined {
  for (
    let node = nodeAt(tree, offset);
    node.parent && startOf(node) === offset;
    node = node.parent
  ) {
    const { name, initializer } = node.parent as { name?: Node; initializer?: Node };
    const value = name === node && initializer ? skipOuterExpressions(initializer) : undefined;
    if (value && isDefinition(value)) return value;
    if (ts.isArrowFunction(node.parent) && node.parent.body === node) return node.parent;
  }
  return undefined;
}

/** The offsets at which a definition and its body start. */
export function headBoundsOf(definition: Definition): [number, number] {
  const body = isFunction(definition)
    ? startOf(definition.body ?? definition)
    : definition.members.pos - 1;
  return [startOf(definition), body];
}

export function definitionsStartingIn(tree: Tree, start: number, end: number): Definition[] {
  return nodesIn(tree, [start, end], isDefinition, startOf);
}

/** Whether two definitions are of the same form, and have the same name and parameter names. */
export function hasSameHead(running: Definition, written: Definition): boolean {
  return (
    running.kind === written.kind && namesInHead(running).join() === namesInHead(written).join()
  );
}

function namesInHead(definition: Definition): (string | undefined)[] {
  const parameters = isFunction(definition) ? definition.parameters : [];
  return [definition, ...parameters]
    .map(({ name }) => nameOf(name))
    .filter((name) => name !== 'this');
}

/**
 * The only one of some written definitions that the running one can have been compiled from. A head
 * without names, such as `() =>`, may be a compiler's own, so there the bodies must match too.
 */
export function counterpartAmong(
  written: readonly Definition[],
  running: Definition,
): Definition | undefined {
  const alike = written.filter((each) => hasSameHead(running, each));
  const isHeadEnough = alike.length === 1 && namesInHead(running).some(Boolean);
  const matches = isHeadEnough ? alike : alike.filter((each) => areSame([running], [each]));
  return matches.length === 1 ? matches[0] : undefined;
}
