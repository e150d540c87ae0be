// A heap snapshot is the only witness of which scope a closure holds, and of an arrow's `this`.
import type { HeapProfiler, Runtime } from 'node:inspector';
import type { Callable } from '../shared/callable.js';
import type { Bridge } from './bridge.js';
import { heapIdEpoch, post } from './session.js';
import { type HeapEdge, type HeapGraph, readHeap } from './snapshot.js';

/** Where a closure finds one name. */
export interface Slot {
  /** The same for two closures exactly if they share the variable. */
  readonly scope: number;
  /**
   * What it may hold, as far as that is an object or `undefined`. For a block's scope the snapshot
   * doesn't say which value has which name, so there these are all the block's objects.
   */
  candidates(): unknown[];
}

/** `name` is a variable's, or `this`, `.home_object` or `.static_home_object`; the nearest is found. */
export type SlotFinder = (fn: Callable, name: string) => Slot | undefined;

/** A snapshot takes time and memory in step with the heap, so one is taken only when asked, and reused. */
export function slotFinder(bridge: Bridge): SlotFinder {
  let find: SlotFinder;
  let epoch = -1;
  return (fn, name) => {
    // The function may also be younger than the snapshot.
    const known = epoch === heapIdEpoch() ? find(fn, name) : undefined;
    if (known) return known;
    [find, epoch] = [takeSnapshot(bridge), heapIdEpoch()];
    return find(fn, name);
  };
}

function takeSnapshot(bridge: Bridge): SlotFinder {
  const { session } = bridge;
  const heap = readHeap();
  const valuesAt = (node: number): unknown[] => {
    if (heap.typeOf(node) !== 'object' && heap.typeOf(node) !== 'closure')
      return heap.nameOf(node) === 'undefined' ? [undefined] : [];
    const question = { objectId: String(heap.idOf(node)) };
    return [
      bridge.valueOf(
        post<{ result: Runtime.RemoteObject }>(
          session,
          'HeapProfiler.getObjectByHeapObjectId',
          question,
        ).result,
      ),
    ];
  };
  return (fn, name) => {
    const reply = post<HeapProfiler.GetHeapObjectIdReturnType>(
      session,
      'HeapProfiler.getHeapObjectId',
      { objectId: bridge.idOf(fn) },
    );
    const closure = heap.closures.get(Number(reply.heapSnapshotObjectId));
    for (
      let scope = follow(heap, closure, 'context');
      scope !== undefined;
      scope = follow(heap, scope, 'previous')
    ) {
      const edges = edgesFor(heap, scope, name);
      if (edges)
        return {
          scope: heap.idOf(scope),
          candidates: () => edges.flatMap(({ to }) => valuesAt(to)),
        };
    }
    return undefined;
  };
}

function follow(heap: HeapGraph, node: number | undefined, link: string): number | undefined {
  return node === undefined
    ? undefined
    : heap.edgesOf(node).find(({ type, name }) => type === 'internal' && name === link)?.to;
}

/** `undefined` if the scope has no such name. A block's names are only in its description. */
function edgesFor(heap: HeapGraph, scope: number, name: string): HeapEdge[] | undefined {
  const edges = heap.edgesOf(scope);
  const named = edges.filter(({ type }) => type === 'context');
  if (named.length > 0)
    return named.some((edge) => edge.name === name)
      ? named.filter((edge) => edge.name === name)
      : undefined;
  const description = follow(heap, scope, 'scope_info');
  // Many names stand in a table of their own.
  const parts =
    description === undefined
      ? []
      : heap
          .edgesOf(description)
          .flatMap((edge) =>
            /NameToIndex|^$/.test(heap.nameOf(edge.to)) ? heap.edgesOf(edge.to) : [edge],
          );
  const hasName = parts.some(({ to }) => heap.typeOf(to) === 'string' && heap.nameOf(to) === name);
  return hasName
    ? edges.filter(({ type, to }) => type === 'hidden' && !heap.nameOf(to).startsWith('system /'))
    : undefined;
}
