// A second load reuses a class, with the objects that it holds. A constant that the class compares
// by identity, as in an enumeration, must then be the same object in the rest of the value too.
import { createHash } from 'node:crypto';
import type { Closure } from './closures.js';
import { type Full, fullOf, isLink, type Node } from './format.js';
import { idOf } from './identities.js';
import type { Walk } from './walk.js';

/** Gives an id to each flat object that a class holds directly. The id changes when the object does. */
export function nameSentinels(walk: Walk, closures: readonly Closure[]): void {
  const partsOf = (index: number): number[] => {
    const { properties = [], holds = [], privates = [] } = fullOf(walk.nodes[index]) ?? {};
    const values = [
      ...properties.flatMap(([, , ...parts]) => parts),
      ...holds,
      ...privates.map(([, , value]) => value),
    ];
    return values.filter(isLink).map(([target]) => target);
  };
  const isCode = (index: number): boolean =>
    /^(?:function|prototype)$/.test(fullOf(walk.nodes[index])?.kind ?? '');
  const reached = new Set(
    closures.filter(({ node }) => node.id !== undefined).map(({ index }) => index),
  );
  for (const index of reached)
    if (isCode(index)) partsOf(index).forEach((part) => reached.add(part));
  for (const index of reached) {
    const node = asFull(walk.nodes[index]!);
    const content = node && [
      ...(node.properties ?? []),
      ...(node.privates?.map((each) => each.slice(1)) ?? []),
    ];
    if (node?.kind !== 'object' || node.state !== undefined || content!.flat().some(isLink))
      continue;
    const value = walk.values[index]!;
    // A variable's cell stands for no object, and an original is given back only if it can't have changed.
    if (value === node) continue;
    const isConstant = Object.isFrozen(value) || content!.length === 0;
    node.id = idOf(
      value,
      isConstant,
      createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 16),
    );
    walk.nodes[index] = ['node', node];
  }
}

function asFull(node: Node): Full | undefined {
  if (Array.isArray(node)) return fullOf(node);
  return {
    kind: 'object',
    properties: Object.entries(node).map(([key, value]) => [key, 'wec', value]),
  };
}
