// A second load reuses a class, together with the objects that it holds. If the class compares one
// of them by identity, as with `static RED = new Color()`, the rest of the second value must use
// that same object. Such constants therefore get ids, as classes do.
import { sha256 } from '../shared/sha256.js';
import type { Closure } from './closures.js';
import { type GraphNode, isLink, type TaggedNode, taggedNodeOf } from './format.js';
import type { GraphBuilder } from './graph-builder.js';
import { stableIdOf } from './identities.js';

/**
 * Gives an id to each flat object (one that holds only primitives) that a class or its methods hold
 * directly. The id includes a hash of the contents, so a changed object counts as new.
 */
export function assignConstantIds(builder: GraphBuilder, closures: readonly Closure[]): void {
  const partsOf = (index: number): number[] => {
    const { properties = [], holds = [], privates = [] } = taggedNodeOf(builder.nodes[index]) ?? {};
    const values = [
      ...properties.flatMap(([, , ...parts]) => parts),
      ...holds,
      ...privates.map(([, , value]) => value),
    ];
    return values.filter(isLink).map(([target]) => target);
  };
  const isCode = (index: number): boolean =>
    /^(?:function|prototype)$/.test(taggedNodeOf(builder.nodes[index])?.kind ?? '');
  const reached = new Set(
    closures.filter(({ node }) => node.id !== undefined).map(({ index }) => index),
  );
  for (const index of reached)
    if (isCode(index)) partsOf(index).forEach((part) => reached.add(part));
  for (const index of reached) {
    const node = toTaggedNode(builder.nodes[index]!);
    const content = node && [
      ...(node.properties ?? []),
      ...(node.privates?.map((each) => each.slice(1)) ?? []),
    ];
    if (node?.kind !== 'object' || node.state !== undefined || content!.flat().some(isLink))
      continue;
    const value = builder.values[index]!;
    // A synthetic node, such as a shared variable's box, stands for no object of the program.
    if (value === node) continue;
    // A load in this process may return the original only if it cannot have changed since.
    const isConstant = Object.isFrozen(value) || content!.length === 0;
    node.id = stableIdOf(value, isConstant, sha256(JSON.stringify(content)).slice(0, 16));
    builder.nodes[index] = ['node', node];
  }
}

function toTaggedNode(node: GraphNode): TaggedNode | undefined {
  if (Array.isArray(node)) return taggedNodeOf(node);
  return {
    kind: 'object',
    properties: Object.entries(node).map(([key, value]) => [key, 'wec', value]),
  };
}
