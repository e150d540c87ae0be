import { loadBuiltin } from '../shared/load.js';

/** A heap snapshot, in which a node is named by its offset in the list of nodes. */
export interface HeapGraph {
  /** From a function's id to its node. */
  readonly closures: ReadonlyMap<number, number>;
  typeOf(node: number): string;
  nameOf(node: number): string;
  idOf(node: number): number;
  edgesOf(node: number): HeapEdge[];
}

export interface HeapEdge {
  readonly type: string;
  /** Means nothing for an edge of the types `element` and `hidden`. */
  readonly name: string | undefined;
  readonly to: number;
}

interface Snapshot {
  readonly snapshot: {
    readonly meta: { node_fields: string[]; edge_types: [string[]]; node_types: [string[]] };
  };
  readonly nodes: number[];
  readonly edges: number[];
  readonly strings: string[];
}

const EDGE_FIELDS = 3;

export function readHeap(): HeapGraph {
  const {
    snapshot: { meta },
    nodes,
    edges,
    strings,
  } = readSnapshot();
  const width = meta.node_fields.length;
  const field = (name: string): ((node: number) => number) => {
    const offset = meta.node_fields.indexOf(name);
    return (node) => nodes[node + offset]!;
  };
  const [type, name, idOf, edgeCount] = [
    field('type'),
    field('name'),
    field('id'),
    field('edge_count'),
  ];
  const typeOf = (node: number): string => meta.node_types[0][type(node)]!;
  const firstEdges = new Uint32Array(nodes.length / width);
  const closures = new Map<number, number>();
  for (
    let node = 0, edge = 0;
    node < nodes.length;
    edge += edgeCount(node) * EDGE_FIELDS, node += width
  ) {
    firstEdges[node / width] = edge;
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

/** Not through the inspector, whose snapshot comes asynchronously from Node 22 on. */
function readSnapshot(): Snapshot {
  const v8 = loadBuiltin('node:v8');
  // Without this option, a variable that holds a small integer would have no edge.
  const stream = v8.getHeapSnapshot({ exposeNumericValues: true });
  const chunks: Buffer[] = [];
  for (let chunk = stream.read(); chunk; chunk = stream.read()) chunks.push(chunk);
  stream.destroy();
  return JSON.parse(Buffer.concat(chunks).toString()) as Snapshot;
}
