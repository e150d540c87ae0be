// The state of one `dumps`: the values found so far, their nodes, and the path by which each was
// reached, which error messages quote.
import type { InspectorBridge } from '../live/bridge.js';
import { escapeLine } from '../print/text.js';
import { WhereamiError } from '../shared/errors.js';
import {
  type EncodedProperty,
  type EncodedValue,
  type GraphNode,
  MAX_NODES,
  type TaggedNode,
} from './format.js';

/**
 * How a value is reached from its parent: by a key, by an index, or in a way that only a label can
 * describe, such as `variable count`.
 */
export type PathSegment = string | number | symbol | { readonly label: string };

const MAX_PATH_SEGMENTS = 30;

export class GraphBuilder {
  /** A value and its node have the same index. The node is missing until the encoder writes it. */
  readonly nodes: GraphNode[] = [];
  readonly values: WeakKey[] = [];
  readonly indexes = new Map<WeakKey, number>();
  /** The index of the node being written, which is the parent of each value registered now. */
  current = -1;
  /** Called when a value that is already registered is reached again. */
  onRepeat: ((value: WeakKey) => void) | undefined;
  readonly #parents: number[] = [];
  readonly #segments: PathSegment[] = [];
  readonly #bridge: () => InspectorBridge;

  constructor(bridge: () => InspectorBridge) {
    this.#bridge = bridge;
  }

  /** Reading this opens the inspector, which plain data never needs. */
  get bridge(): InspectorBridge {
    return this.#bridge();
  }

  /** Encodes a primitive in place. Any other value is registered, and a link to it returned. */
  encode(value: unknown, segment: PathSegment): EncodedValue {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return ['number', '-0'];
        return Number.isFinite(value) ? value : ['number', String(value)];
      case 'undefined':
        return ['undefined'];
      case 'bigint':
        return ['bigint', String(value)];
      case 'symbol':
        return Symbol.keyFor(value) === undefined
          ? [this.register(value, segment)]
          : ['symbol', Symbol.keyFor(value)!];
      default:
        return value === null ? null : [this.register(value as object, segment)];
    }
  }

  /** Returns the index of a value. A new value is queued, for the encoder to write later. */
  register(value: WeakKey, segment: PathSegment): number {
    let index = this.indexes.get(value);
    if (index !== undefined) {
      this.onRepeat?.(value);
      return index;
    }
    if (this.values.length === MAX_NODES)
      throw this.cannotPickle(`there are more than ${MAX_NODES} objects`, 'Send the data in parts');
    index = this.values.length;
    this.values.push(value);
    this.indexes.set(value, index);
    this.#parents.push(this.current);
    this.#segments.push(segment);
    return index;
  }

  /** Adds a node that stands for no value of the program, such as a shared variable's box. */
  addSyntheticNode(tagged: TaggedNode, segment: PathSegment): [number] {
    const index = this.register(tagged, segment);
    this.nodes[index] = ['node', tagged];
    return [index];
  }

  taggedNodeAt(index: number): TaggedNode {
    return (this.nodes[index] as ['node', TaggedNode])[1];
  }

  /** The values on the path from the root to the current one, nearest first. */
  *parentValues(): Generator<WeakKey> {
    for (let index = this.#parents[this.current]!; index >= 0; index = this.#parents[index]!)
      yield this.values[index]!;
  }

  properties(object: object, keys: readonly (string | symbol)[]): EncodedProperty[] {
    return keys.map((key) => this.property(key, Object.getOwnPropertyDescriptor(object, key)!));
  }

  property(key: string | symbol, descriptor: PropertyDescriptor): EncodedProperty {
    const flags =
      (descriptor.writable ? 'w' : '') +
      (descriptor.enumerable ? 'e' : '') +
      (descriptor.configurable ? 'c' : '');
    const name = this.encode(key, key);
    if ('value' in descriptor) return [name, flags, this.encode(descriptor.value, key)];
    return [name, flags, this.encode(descriptor.get, key), this.encode(descriptor.set, key)];
  }

  /** The error for the current value, with a path such as `steps[0].run (variable socket)`. */
  cannotPickle(cause: string, remedy: string): WhereamiError {
    const segments: PathSegment[] = [];
    for (let index = this.current; index > 0; index = this.#parents[index]!)
      segments.push(this.#segments[index]!);
    if (segments.length > MAX_PATH_SEGMENTS)
      segments.splice(MAX_PATH_SEGMENTS / 2, segments.length - MAX_PATH_SEGMENTS, { label: '…' });
    const path =
      escapeLine(segments.reverse().map(formatSegment).join('').replace(/^[. ]/, '')) ||
      'the value';
    return Object.assign(
      new WhereamiError('CANNOT_PICKLE', `Cannot pickle ${path}: ${cause}`, remedy),
      { path },
    );
  }
}

function formatSegment(segment: PathSegment): string {
  if (typeof segment === 'object') return ` (${segment.label})`;
  if (typeof segment !== 'string' || /^\d+$/.test(segment)) return `[${String(segment)}]`;
  return /^[#\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(segment)
    ? `.${segment}`
    : `[${JSON.stringify(segment)}]`;
}
