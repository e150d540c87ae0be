// Finds the variables of closures in a heap snapshot. Unlike the inspector's copies of scopes, it
// shows which scope holds each, and has `this` and the object behind `super`.
import type { HeapProfiler, Runtime } from 'node:inspector';
import type { Callable } from '../shared/callable.js';
import { loadBuiltin } from '../shared/load.js';
import type { InspectorBridge } from './bridge.js';
import { type HeapEdge, type HeapGraph, takeHeapSnapshot } from './heap-snapshot.js';
import { heapIdEpoch, post } from './session.js';

/** The variable that one name refers to inside one closure. */
export interface ClosureBinding {
  /** The id of the scope that holds it. Two closures get the same id exactly if they share it. */
  readonly scope: number;
  /**
   * The values that the variable may hold, leaving out primitives other than `undefined`. For a
   * block scope the snapshot does not pair names with values, so all the block's objects are
   * listed.
   */
  candidates(): unknown[];
}

/**
 * Finds the innermost binding of `name` that `fn` can see. Besides a variable's name, `name` may be
 * `this`, or V8's `.home_object` or `.static_home_object`, on which `super` is based.
 */
export type BindingFinder = (
  fn: Callable,
  name: string,
) => ClosureBinding | HeapTooLarge | undefined;

export interface HeapTooLarge {
  readonly heapMegabytes: number;
}

/** The engine needs about ten times the heap's size for a snapshot, and stops the thread meanwhile. */
export const MAX_HEAP_MEGABYTES = 128;
/** Up to this size, a heap may be over the limit only through its garbage, and is quick to collect. */
const MAX_COLLECTED_MEGABYTES = 4 * MAX_HEAP_MEGABYTES;

/**
 * A snapshot costs time and memory in proportion to the heap, so the finder takes one at its first
 * use, and another only when that one cannot answer.
 */
export function createBindingFinder(bridge: InspectorBridge): BindingFinder {
  let find: BindingFinder;
  let epoch = -1;
  return (fn, name) => {
    // A snapshot cannot answer if its ids have expired, or if the function was created after it.
    const known = epoch === heapIdEpoch() ? find(fn, name) : undefined;
    if (known) return known;
    const heapMegabytes = measureHeap(bridge);
    if (heapMegabytes > MAX_HEAP_MEGABYTES) return { heapMegabytes };
    find = finderForNewSnapshot(bridge);
    epoch = heapIdEpoch();
    return find(fn, name);
  };
}

function measureHeap(bridge: InspectorBridge): number {
  const used = (): number =>
    Math.ceil(loadBuiltin('node:v8').getHeapStatistics().used_heap_size / 2 ** 20);
  if (used() > MAX_HEAP_MEGABYTES && used() <= MAX_COLLECTED_MEGABYTES) {
    // This query finds nothing, but it is the inspector's only synchronous way to collect garbage.
    post(bridge.session, 'Runtime.queryObjects', { prototypeObjectId: bridge.idOf({}) });
  }
  return used();
}

function finderForNewSnapshot(bridge: InspectorBridge): BindingFinder {
  const { session } = bridge;
  const heap = takeHeapSnapshot();
  const valuesAt = (node: number): unknown[] => {
    if (heap.typeOf(node) !== 'object' && heap.typeOf(node) !== 'closure')
      return heap.nameOf(node) === 'undefined' ? [undefined] : [];
    const request = { objectId: String(heap.idOf(node)) };
    const reply = post<{ result: Runtime.RemoteObject }>(
      session,
      'HeapProfiler.getObjectByHeapObjectId',
      request,
    );
    return [bridge.valueOf(reply.result)];
  };
  return (fn, name) => {
    const reply = post<HeapProfiler.GetHeapObjectIdReturnType>(
      session,
      'HeapProfiler.getHeapObjectId',
      { objectId: bridge.idOf(fn) },
    );
    const closure = heap.closureWithId(Number(reply.heapSnapshotObjectId));
    for (
      let scope = followInternalEdge(heap, closure, 'context');
      scope !== undefined;
      scope = followInternalEdge(heap, scope, 'previous')
    ) {
      const edges = bindingEdges(heap, scope, name);
      if (edges)
        return {
          scope: heap.idOf(scope),
          candidates: () => edges.flatMap(({ to }) => valuesAt(to)),
        };
    }
    return undefined;
  };
}

function followInternalEdge(
  heap: HeapGraph,
  node: number | undefined,
  link: string,
): number | undefined {
  return node === undefined
    ? undefined
    : heap.edgesOf(node).find(({ type, name }) => type === 'internal' && name === link)?.to;
}

/**
 * The edges that may lead to the value of `name` in one scope, or `undefined` if the scope has no
 * such variable. A function scope has an edge named after each variable, so `count` gives exactly
 * one. A block scope has only unnamed edges, so `count` gives all of them.
 */
function bindingEdges(heap: HeapGraph, scope: number, name: string): HeapEdge[] | undefined {
  const edges = heap.edgesOf(scope);
  const named = edges.filter(({ type }) => type === 'context');
  if (named.length > 0) {
    const matching = named.filter((edge) => edge.name === name);
    return matching.length > 0 ? matching : undefined;
  }
  if (!scopeInfoHasName(heap, scope, name)) return undefined;
  return edges.filter(
    ({ type, to }) => type === 'hidden' && !heap.nameOf(to)?.startsWith('system /'),
  );
}

/** V8 lists a scope's names in its `ScopeInfo`: directly, or in a hash table if there are many. */
function scopeInfoHasName(heap: HeapGraph, scope: number, name: string): boolean {
  const scopeInfo = followInternalEdge(heap, scope, 'scope_info');
  if (scopeInfo === undefined) return false;
  const isNameTable = (node: number): boolean =>
    heap.nameOf(node) === '' || heap.nameOf(node)?.includes('NameToIndex') === true;
  return heap
    .edgesOf(scopeInfo)
    .flatMap((edge) => (isNameTable(edge.to) ? heap.edgesOf(edge.to) : [edge]))
    .some(({ to }) => heap.typeOf(to) === 'string' && heap.nameOf(to) === name);
}
