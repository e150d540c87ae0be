import { isLink, MAX_DEPENDENCY_DEPTH, taggedNodeOf } from './format.js';
import type { GraphBuilder } from './graph-builder.js';

/**
 * Refuses a graph in which too many values must each be created before the next. The decoder
 * follows such a chain by recursion, so a long or circular one would overflow its stack.
 */
export function checkDependencyDepth(builder: GraphBuilder): void {
  const depths = new Map<number, number>();
  builder.nodes.forEach((_, index) => dependencyDepthOf(builder, index, depths, 0));
}

/**
 * The length of the longest chain of dependencies that starts at a node: for `f.bind().bind()` it
 * is two more than for `f`. `level` is the length of the chain that led to the node.
 */
function dependencyDepthOf(
  builder: GraphBuilder,
  index: number,
  depths: Map<number, number>,
  level: number,
): number {
  const node = taggedNodeOf(builder.nodes[index]);
  if (!node) return 0;
  const { from = [], owner, madeBy } = node;
  const needed = level > MAX_DEPENDENCY_DEPTH || depths.has(index) ? [] : [...from, owner, madeBy];
  const below = needed.map((value) =>
    isLink(value) ? dependencyDepthOf(builder, value[0], depths, level + 1) : 0,
  );
  const depth = depths.get(index) ?? 1 + below.reduce((most, each) => Math.max(most, each), 0);
  builder.current = index;
  if (level + depth > MAX_DEPENDENCY_DEPTH) {
    throw builder.cannotPickle(
      `more than ${MAX_DEPENDENCY_DEPTH} bases, bindings or wrappers stand in a row`,
      'Shorten the chain',
    );
  }
  depths.set(index, depth);
  return depth;
}
