import { DEEPEST_DEPENDENCY, fullOf, isLink } from './format.js';
import type { Walk } from './walk.js';

/** The loader makes what a node needs by recursion, so that chain must be short, and have an end. */
export function checkDependencies(walk: Walk): void {
  const depths = new Map<number, number>();
  walk.nodes.forEach((_, index) => depthOf(walk, index, depths, 0));
}

function depthOf(walk: Walk, index: number, depths: Map<number, number>, level: number): number {
  const node = fullOf(walk.nodes[index]);
  if (!node) return 0;
  const { from = [], owner, madeBy } = node;
  const needed = level > DEEPEST_DEPENDENCY || depths.has(index) ? [] : [...from, owner, madeBy];
  const below = needed.map((value) =>
    isLink(value) ? depthOf(walk, value[0], depths, level + 1) : 0,
  );
  const depth = depths.get(index) ?? 1 + below.reduce((most, each) => Math.max(most, each), 0);
  walk.current = index;
  if (level + depth > DEEPEST_DEPENDENCY) {
    throw walk.refusal(
      `more than ${DEEPEST_DEPENDENCY} bases, bindings or wrappers stand in a row`,
      'Shorten the chain',
    );
  }
  depths.set(index, depth);
  return depth;
}
