// Builds a value from a graph. Each node is first created empty and filled later, so cycles need no
// special handling and a long chain needs no deep recursion.
import { overrideDescription } from '../reflect/description.js';
import { recordWrapper } from '../reflect/wrappers.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import {
  type CompiledFunction,
  compileFunction,
  createBlankInstance,
  setPrivate,
} from './compile.js';
import { invalidPickle } from './envelope.js';
import {
  type EncodedProperty,
  type EncodedValue,
  type Graph,
  type GraphNode,
  RESTORE,
  type TaggedNode,
  taggedNodeOf,
} from './format.js';
import { findById, registerId } from './identities.js';
import { NODE_FACTORIES } from './node-factories.js';
import { loadReference } from './receiver.js';

/**
 * Loads the modules that a graph refers to, and builds its value. The value is wrapped in an array,
 * since a promise would unwrap one that has a `then`. With `ignoreIds`, classes and other values
 * with an id are created again even if this process has them.
 */
export async function decodeGraph(graph: Graph, ignoreIds = false): Promise<[unknown]> {
  const values = Array.from<unknown>({ length: graph.nodes.length });
  for (const [index, node] of graph.nodes.entries()) {
    const tagged = taggedNodeOf(node);
    if (tagged?.kind !== 'reference') continue;
    const [module, from, ...path] = tagged.from as string[];
    values[index] = await loadReference(module!, path, from ?? undefined);
  }
  return [new Decoder(graph, values, ignoreIds).root()];
}

class Decoder {
  readonly #graph: Graph;
  readonly #values: unknown[];
  readonly #ignoreIds: boolean;
  /** The indexes of the nodes that this load has created, in order. */
  readonly #created: number[] = [];
  /** The indexes of the nodes whose values this process already had. Those are not modified. */
  readonly #existing = new Set<number>();
  readonly #functions = new Map<number, CompiledFunction>();

  constructor(graph: Graph, values: unknown[], ignoreIds: boolean) {
    this.#ignoreIds = ignoreIds;
    this.#graph = graph;
    this.#values = values;
  }

  root(): unknown {
    const root = this.#decodeValue(this.#graph.root);
    const weak = this.#graph.nodes.flatMap((_, index) =>
      this.#taggedNodeAt(index)?.kind.startsWith('weak') ? [index] : [],
    );
    // Filling a node can create more nodes, and so can adding weak entries.
    for (let filled = 0; filled < this.#created.length;) {
      while (filled < this.#created.length) this.#fill(this.#created[filled++]!);
      for (const index of weak) this.#addWeakEntries(index);
    }
    // Inner objects were created last, and are finished first because a restore hook may use them.
    for (const index of this.#created.toReversed()) this.#finish(index);
    for (const index of this.#created) {
      const id = this.#taggedNodeAt(index)?.id;
      if (id !== undefined) registerId(id, this.#values[index] as WeakKey);
    }
    return root;
  }

  #taggedNodeAt(index: number): TaggedNode | undefined {
    return taggedNodeOf(this.#graph.nodes[index]);
  }

  #decodeValue(value: EncodedValue): unknown {
    if (!Array.isArray(value)) return value;
    const [tag, text] = value;
    if (typeof tag === 'number') {
      // An export that is stored by name may be `null`.
      if (this.#values[tag] === undefined) this.#values[tag] = this.#createNode(tag);
      return this.#values[tag];
    }
    if (tag === 'undefined') return undefined;
    if (tag === 'number') return Number(text);
    return tag === 'bigint' ? BigInt(text!) : Symbol.for(text!);
  }

  #createNode(index: number): unknown {
    const node = this.#graph.nodes[index];
    if (!node) throw invalidPickle(`it has no node ${index}`);
    const tagged = this.#taggedNodeAt(index);
    const known = tagged?.id === undefined || this.#ignoreIds ? undefined : findById(tagged.id);
    const value = known ?? (tagged ? this.#build(tagged, index) : emptyPlainValue(node));
    const isOfExisting =
      tagged?.kind === 'prototype' && this.#existing.has((tagged.from![0] as [number])[0]);
    if (known || isOfExisting) this.#existing.add(index);
    else if (tagged?.kind !== 'special') this.#created.push(index);
    return value;
  }

  #build(node: TaggedNode, index: number): unknown {
    const from = node.from?.map((value) => this.#decodeValue(value)) ?? [];
    if (node.kind === 'function') {
      const owner =
        node.owner === undefined ? undefined : (this.#decodeValue(node.owner) as Callable);
      const compiled = compileFunction(this.#graph.code[node.code!]!, from, owner);
      this.#functions.set(index, compiled);
      return compiled.fn;
    }
    const factory = NODE_FACTORIES[node.kind];
    if (!factory) throw invalidPickle(`it has a node of an unknown kind, ${String(node.kind)}`);
    return node.madeBy === undefined
      ? factory(...(from as never[]))
      : createBlankInstance(this.#decodeValue(node.madeBy) as Callable);
  }

  #fill(index: number): void {
    const node = this.#graph.nodes[index]!;
    const target = this.#values[index];
    if (!Array.isArray(node)) {
      for (const key in node)
        (target as Record<string, unknown>)[key] = this.#decodeValue(node[key]!);
    } else if (node[0] === 'array') {
      for (const item of node[1]) (target as unknown[]).push(this.#decodeValue(item));
    } else if (typeof target !== 'symbol' && !node[1].kind.startsWith('weak')) {
      this.#fillTagged(target as object, node[1], index);
    }
  }

  #fillTagged(target: object, node: TaggedNode, index: number): void {
    const holds = node.holds?.map((value) => this.#decodeValue(value)) ?? [];
    if (node.kind === 'set') for (const item of holds) Set.prototype.add.call(target, item);
    if (node.kind === 'map')
      for (let at = 0; at < holds.length; at += 2)
        Map.prototype.set.call(target, holds[at], holds[at + 1]);
    if (node.wraps !== undefined)
      recordWrapper(target as Callable, this.#decodeValue(node.wraps) as Callable);
    if (node.kind === 'function') this.#fillFunction(this.#functions.get(index)!, node, holds);
    deleteInitialProperties(target, node);
    if (node.prototype !== undefined)
      Object.setPrototypeOf(target, this.#decodeValue(node.prototype) as object | null);
    for (const property of node.properties ?? []) {
      // A wrapper's factory may have copied a fixed property from the function that it wraps.
      const key = this.#decodeValue(property[0]) as PropertyKey;
      const isFixed = node.kind === 'recipe' && isReadOnly(target, key);
      if (!isFixed) this.#define(target, property);
    }
    for (const [owner, name, value] of node.privates ?? [])
      setPrivate(this.#decodeValue(owner) as Callable, target, name, this.#decodeValue(value));
    if (node.state !== undefined) this.#decodeValue(node.state);
  }

  #fillFunction({ fn, fill, home }: CompiledFunction, node: TaggedNode, values: unknown[]): void {
    fill(values);
    if (node.super !== undefined)
      Object.setPrototypeOf(home, this.#decodeValue(node.super) as object | null);
    const { description } = this.#graph.code[node.code!]!;
    if (description && node.wraps === undefined) overrideDescription(fn, () => description);
  }

  #define(target: object, [key, flags, first, second]: EncodedProperty): void {
    const common = { enumerable: flags.includes('e'), configurable: flags.includes('c') };
    const parts =
      second === undefined
        ? { value: this.#decodeValue(first), writable: flags.includes('w') }
        : { get: this.#decodeValue(first), set: this.#decodeValue(second) };
    Object.defineProperty(
      target,
      this.#decodeValue(key) as PropertyKey,
      { ...common, ...parts } as PropertyDescriptor,
    );
  }

  /**
   * Adds the entries whose keys have been created. A collection from an earlier load gets them too,
   * because a reused class looks there for the private fields of its new instances.
   */
  #addWeakEntries(index: number): void {
    const { kind, holds = [] } = this.#taggedNodeAt(index)!;
    for (let at = 0; at < holds.length; at += 2) {
      const [keyIndex] = holds[at] as [number];
      if (this.#values[keyIndex] === undefined) continue;
      const collection = this.#decodeValue([index]) as WeakMap<WeakKey, unknown> & WeakSet<WeakKey>;
      const key = this.#values[keyIndex] as WeakKey;
      if (collection.has(key)) continue;
      if (kind === 'weakset') collection.add(key);
      else collection.set(key, this.#decodeValue(holds[at + 1]!));
    }
  }

  #finish(index: number): void {
    const node = this.#taggedNodeAt(index);
    const target = this.#values[index] as Record<symbol, AnyFunction>;
    if (node?.state !== undefined) target[RESTORE]!(this.#decodeValue(node.state));
    if (node?.locked) Object.preventExtensions(target);
  }
}

function isReadOnly(target: object, key: PropertyKey): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(target, key);
  return descriptor !== undefined && !descriptor.configurable && !descriptor.writable;
}

function emptyPlainValue(node: GraphNode): object {
  return Array.isArray(node) ? [] : {};
}

/**
 * Deletes the properties that creating a value gave it, such as blank fields, an error's stack or
 * a function's name, so that it ends up with exactly the stored ones, in their order.
 */
function deleteInitialProperties(target: object, { kind, madeBy }: TaggedNode): void {
  if (kind === 'view' || kind === 'platform' || kind === 'boxed') return;
  for (const key of Reflect.ownKeys(target)) {
    // EventEmitter's constructor sets this hint, which is never stored.
    const isEmitterHint =
      madeBy !== undefined && typeof key === 'symbol' && key.description === 'shapeMode';
    if (!isEmitterHint) Reflect.deleteProperty(target, key);
  }
}
