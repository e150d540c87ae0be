// Reads the JSON of a heap snapshot chunk by chunk, and keeps what describes closures and scopes in
// typed arrays, outside the JavaScript heap. V8 writes the parts in this order:
//
//     {"snapshot":{"meta":{…},"node_count":2,"edge_count":1},
//     "nodes":[…], "edges":[…], …, "strings":["<dummy>","count"]}

export interface HeapTables {
  readonly nodeTypes: readonly string[];
  readonly edgeTypes: readonly string[];
  /** A node's edges start at the previous node's `edgeEnd`. */
  readonly nodes: { type: Uint8Array; name: Uint32Array; id: Uint32Array; edgeEnd: Uint32Array };
  readonly edges: { type: Uint8Array; name: Uint32Array; to: Uint32Array };
  readonly strings: Map<number, string>;
}

interface Header {
  readonly meta: { node_fields: string[]; edge_types: [string[]]; node_types: [string[]] };
  readonly node_count: number;
  readonly edge_count: number;
}

/** Each step takes a chunk from an offset, and returns the offset at which the next one goes on. */
type Step = (text: string, start: number) => number | undefined;

/** The types of node that a scope, or the list of a scope's names, can have. */
const SCOPE_TYPES = /^(?:object|hidden|code|array|native|object shape)$/;
/** Matches a string that is empty, could name a variable, or is the engine's own. */
const NEEDED_STRING = /^"(?:system \/.*|\.?(?:[\w$]|\\u|\?)*)"$/;
const [ZERO, NINE, CLOSING_BRACKET] = [48, 57, 93];

export class HeapSnapshotReader {
  #tables: HeapTables | undefined;
  #nodeFields: readonly string[] = [];
  /** The indexes of the strings that name a kept edge, or the node that it leads to. */
  readonly #usedStrings = new Set<number>();
  /** Each step is dropped once it has found its end. */
  readonly #steps: Step[] = [
    textUntil('"nodes":[', (text) => this.#start(text)),
    textUntil('"strings":['),
    this.#stringReader(),
  ];

  write(chunk: Buffer): void {
    // The engine escapes every character outside ASCII.
    const text = chunk.toString('latin1');
    for (let at: number | undefined = 0; at !== undefined && this.#steps.length > 0;) {
      const step: Step = this.#steps[0]!;
      at = step(text, at);
      if (at !== undefined) this.#steps.shift();
    }
  }

  /** Throws if the text has stopped early, or is laid out differently. */
  end(): HeapTables {
    if (this.#steps.length > 0) throw new Error('the snapshot is incomplete');
    return this.#tables!;
  }

  #start(text: string): void {
    const { meta, node_count, edge_count } = JSON.parse(`${text}"nodes":[]}`).snapshot as Header;
    const column = (length: number): Uint32Array => new Uint32Array(length);
    this.#nodeFields = meta.node_fields;
    this.#tables = {
      nodeTypes: meta.node_types[0],
      edgeTypes: meta.edge_types[0],
      nodes: {
        type: new Uint8Array(node_count),
        name: column(node_count),
        id: column(node_count),
        edgeEnd: column(node_count),
      },
      // The system supplies memory only for the part of these that is written.
      edges: { type: new Uint8Array(edge_count), name: column(edge_count), to: column(edge_count) },
      strings: new Map(),
    };
    const skipToEdges = textUntil('"edges":[');
    this.#steps.splice(1, 0, this.#nodeReader(), skipToEdges, this.#edgeReader());
  }

  /** Until the edges are read, `edgeEnd` holds the number of each node's edges. */
  #nodeReader(): Step {
    const { nodes } = this.#tables!;
    const [type, name, id, edgeCount] = ['type', 'name', 'id', 'edge_count'].map((field) =>
      this.#nodeFields.indexOf(field),
    );
    let node = 0;
    return numberRows(this.#nodeFields.length, (row) => {
      nodes.type[node] = row[type!]!;
      nodes.name[node] = row[name!]!;
      nodes.id[node] = row[id!]!;
      nodes.edgeEnd[node++] = row[edgeCount!]!;
    });
  }

  /**
   * Names come last in the text, so a scope is told by its shape: unlike an ordinary object, it has
   * no edge for a property or an element.
   */
  #edgeReader(): Step {
    const { nodes, edges, nodeTypes, edgeTypes } = this.#tables!;
    const mayBeScope = nodeTypes.map((type) => SCOPE_TYPES.test(type));
    const isProperty = edgeTypes.map((type) => type === 'property' || type === 'element');
    const [closure, internal] = [nodeTypes.indexOf('closure'), edgeTypes.indexOf('internal')];
    const width = this.#nodeFields.length;
    let [node, remaining, first, kept, isScope] = [-1, 0, 0, 0, false];
    const advance = (): void => {
      while (remaining === 0 && node < nodes.type.length) {
        if (node >= 0) nodes.edgeEnd[node] = kept;
        for (; first < kept; first++)
          this.#usedStrings.add(edges.name[first]!).add(nodes.name[edges.to[first]!]!);
        remaining = nodes.edgeEnd[++node] ?? 0;
        isScope = mayBeScope[nodes.type[node]!] === true;
      }
    };
    return numberRows(3, (row) => {
      if (node < 0) advance();
      const type = row[0]!;
      if (isScope && isProperty[type]) [isScope, kept] = [false, first];
      if (isScope || (nodes.type[node] === closure && type === internal)) {
        edges.type[kept] = type;
        edges.name[kept] = row[1]!;
        edges.to[kept++] = row[2]! / width;
      }
      remaining--;
      advance();
    });
  }

  #stringReader(): Step {
    const item = /\s*("(?:[^"\\]|\\.)*")\s*([,\]])/y;
    let [index, partial] = [0, ''];
    return (text, start) => {
      const joined = partial + text.slice(start);
      let end = 0;
      for (let match; (match = item.exec(joined)); end = item.lastIndex) {
        if (this.#usedStrings.has(index) && NEEDED_STRING.test(match[1]!))
          this.#tables!.strings.set(index, JSON.parse(match[1]!) as string);
        index++;
        if (match[2] === ']') return text.length;
      }
      partial = joined.slice(end);
      return undefined;
    };
  }
}

/** A step that ends after `marker`, and gives `use` the text before it. */
function textUntil(marker: string, use?: (text: string) => void): Step {
  let seen = '';
  return (text, start) => {
    const joined = seen + text.slice(start);
    const found = joined.indexOf(marker);
    if (found < 0) {
      seen = use ? joined : joined.slice(-marker.length);
      return undefined;
    }
    use?.(joined.slice(0, found));
    return start + found + marker.length - seen.length;
  };
}

/** A step that reads whole numbers up to a closing bracket, and gives them to `use` in rows. */
function numberRows(width: number, use: (row: Float64Array) => void): Step {
  const row = new Float64Array(width);
  let [column, number, hasDigit] = [0, 0, false];
  return (text, start) => {
    for (let at = start; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= NINE) {
        number = number * 10 + code - ZERO;
        hasDigit = true;
        continue;
      }
      if (hasDigit) {
        row[column] = number;
        column = (column + 1) % width;
        number = 0;
        hasDigit = false;
        if (column === 0) use(row);
      }
      if (code === CLOSING_BRACKET) return at + 1;
    }
    return undefined;
  };
}
