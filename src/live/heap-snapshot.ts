// Takes a V8 heap snapshot, and presents the part that describes closures and scopes as a graph.
import { loadBuiltin } from '../shared/load.js';
import { type HeapTables, HeapSnapshotReader } from './heap-snapshot-reader.js';

/** Each `node` is the index of a node in the snapshot. */
export interface HeapGraph {
  /** The node of the function with this heap object id. */
  closureWithId(id: number): number | undefined;
  typeOf(node: number): string;
  /** Only names that could be a variable's, or are the engine's own, are kept. */
  nameOf(node: number): string | undefined;
  idOf(node: number): number;
  /** Empty for an ordinary object. A function has only its internal edges. */
  edgesOf(node: number): HeapEdge[];
}

export interface HeapEdge {
  readonly type: string;
  /** This is meaningless for edges of the type `hidden`, which have an index. */
  readonly name: string | undefined;
  readonly to: number;
}

/** This uses `node:v8` because the inspector's snapshot is asynchronous from Node 22 on. */
export function takeHeapSnapshot(): HeapGraph {
  // Without this option, a variable that holds a small integer would have no edge.
  const stream = loadBuiltin('node:v8').getHeapSnapshot({ exposeNumericValues: true });
  const reader = new HeapSnapshotReader();
  let failure: { error: unknown } | undefined;
  // One `read` makes the engine push the whole text, so each chunk is taken before it is buffered.
  stream.push = (chunk: Buffer | null): boolean => {
    try {
      if (chunk && !failure) reader.write(chunk);
    } catch (error) {
      // Thrown from here, it would be an uncaught exception.
      failure = { error };
    }
    return true;
  };
  stream.read();
  stream.destroy();
  if (failure) throw failure.error;
  return graphOf(reader.end());
}

function graphOf({ nodeTypes, edgeTypes, nodes, edges, strings }: HeapTables): HeapGraph {
  const closures = new Map<number, number>();
  const closureType = nodeTypes.indexOf('closure');
  nodes.type.forEach((type, node) => type === closureType && closures.set(nodes.id[node]!, node));
  return {
    closureWithId: (id) => closures.get(id),
    typeOf: (node) => nodeTypes[nodes.type[node]!]!,
    nameOf: (node) => strings.get(nodes.name[node]!),
    idOf: (node) => nodes.id[node]!,
    edgesOf(node) {
      const first = nodes.edgeEnd[node - 1] ?? 0;
      return Array.from({ length: nodes.edgeEnd[node]! - first }, (_, index) => ({
        type: edgeTypes[edges.type[first + index]!]!,
        name: strings.get(edges.name[first + index]!),
        to: edges.to[first + index]!,
      }));
    },
  };
}
