import { weakKeysOf } from '../live/functions.js';
import type { GraphBuilder } from './graph-builder.js';
import { referenceTo } from './references.js';

/**
 * Gives the node of a weak collection the entries whose keys are in the graph so far. The value of
 * a key in `blankKeys` is stored as `undefined`.
 */
export function writeWeakEntries(
  builder: GraphBuilder,
  collection: WeakKey,
  blankKeys: ReadonlySet<WeakKey>,
): void {
  builder.current = builder.indexes.get(collection)!;
  const node = builder.taggedNodeAt(builder.current);
  // A key that is a built-in or a package's export exists at the receiver in any case.
  const keys = weakKeysOf(collection as object, builder.bridge).filter(
    (key) => builder.indexes.has(key) || referenceTo(key),
  );
  const valueOf = (key: WeakKey): unknown =>
    node.kind === 'weakmap' && !blankKeys.has(key)
      ? WeakMap.prototype.get.call(collection, key)
      : undefined;
  node.holds = keys.flatMap((key) =>
    [key, valueOf(key)].map((part) => builder.encode(part, { label: 'weak entry' })),
  );
}
