// Takes a V8 heap snapshot, and presents its flat arrays of numbers as a graph.
import { loadBuiltin } from '../shared/load.js';

/** A heap snapshot. Each `node` is the offset of that node's fields in the snapshot's array. */
export interface HeapGraph {
  /** The node of each function, by the function's heap object id. */
  readonly closures: ReadonlyMap<number, number>;
  typeOf(node: number): string;
  nameOf(node: number): string;
  idOf(node: number): number;
  edgesOf(node: number): HeapEdge[];
}

export interface HeapEdge {
  readonly type: string;
  /** This is meaningless for edges of the types `element` and `hidden`, which have an index. */
  readonly name: string | undefined;
  readonly to: number;
}

interface RawHeapSnapshot {
  readonly snapshot: {
    readonly meta: { node_fields: string[]; edge_types: [string[]]; node_types: [string[]] };
  };
  readonly nodes: number[];
  readonly edges: number[];
  readonly strings: string[];
}

/** An edge takes three numbers: its type, its name or index, and the node that it leads to. */
const EDGE_FIELDS = 3;

export function takeHeapSnapshot(): HeapGraph {
  const {
    snapshot: { meta },
    nodes,
    edges,
    strings,
  } = readRawSnapshot();
  const width = meta.node_fields.length;
  const field = (name: string): ((node: number) => number) => {
    const offset = meta.node_fields.indexOf(name);
    return (node) => nodes[node + offset]!;
  };
  const type = field('type');
  const name = field('name');
  const idOf = field('id');
  const edgeCount = field('edge_count');
  const typeOf = (node: number): string => meta.node_types[0][type(node)]!;
  const firstEdges = new Uint32Array(nodes.length / width);
  const closures = new Map<number, number>();
  // Edges are stored in the order of their nodes, so a node's first edge is a running total.
  let nextEdge = 0;
  for (let node = 0; node < nodes.length; node += width) {
    firstEdges[node / width] = nextEdge;
    nextEdge += edgeCount(node) * EDGE_FIELDS;
    if (typeOf(node) === 'closure') closures.set(idOf(node), node);
  }
  const edgesOf = (node: number): HeapEdge[] =>
    Array.from({ length: edgeCount(node) }, (_, index) => {
      const edge = firstEdges[node / width]! + index * EDGE_FIELDS;
      return {
        type: meta.edge_types[0][edges[edge]!]!,
        name: strings[edges[edge + 1]!],
        to: edges[edge + 2]!,
      };
    });
  return { closures, typeOf, nameOf: (node) => strings[name(node)]!, idOf, edgesOf };
}

/** This uses `node:v8` because the inspector's snapshot is asynchronous from Node 22 on. */
function readRawSnapshot(): RawHeapSnapshot {
  const v8 = loadBuiltin('node:v8');
  // Without this option, a variable that holds a small integer would have no edge.
  const stream = v8.getHeapSnapshot({ exposeNumericValues: true });
  const chunks: Buffer[] = [];
  for (let chunk = stream.read(); chunk; chunk = stream.read()) chunks.push(chunk);
  stream.destroy();
  return JSON.parse(Buffer.concat(chunks).toString()) as RawHeapSnapshot;
}
