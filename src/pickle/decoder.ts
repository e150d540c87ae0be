// Builds a value from a graph in two steps for each node: make it empty, and later fill it. So
// cycles need no care, and a long chain needs no deep stack.
import { overrideDescription } from '../reflect/description.js';
import { recreateWrapper } from '../reflect/wrapper-factories.js';
import { recordWrapper } from '../reflect/wrappers.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import { type Made, makeBlank, makeFunction, setPrivate } from './compile.js';
import { damaged } from './envelope.js';
import {
  type Full,
  fullOf,
  type Graph,
  type Kind,
  type Property,
  RESTORE,
  type Value,
} from './format.js';
import { recall, remember } from './identities.js';
import { resolveReference, SPECIALS } from './receiver.js';

type Builder = (...from: never[]) => unknown;
const builtIn = (
  name: string,
): (new (...values: unknown[]) => object) & { BYTES_PER_ELEMENT?: number } =>
  Reflect.get(globalThis, name);

const BUILDERS: Partial<Record<Kind, Builder>> = {
  object: () => ({}),
  array: () => [],
  map: () => new Map(),
  set: () => new Set(),
  weakmap: () => new WeakMap(),
  weakset: () => new WeakSet(),
  error: () => new Error(),
  date: (time: number) => new Date(time),
  regexp: (source: string, flags: string) => new RegExp(source, flags),
  boxed: Object,
  symbol: Symbol,
  special: (name: keyof typeof SPECIALS) => SPECIALS[name],
  platform: (name: string, ...values: string[]) => new (builtIn(name))(...values),
  view: (name: string, buffer: ArrayBuffer, offset: number, bytes: number) =>
    new (builtIn(name))(buffer, offset, bytes / (builtIn(name).BYTES_PER_ELEMENT ?? 1)),
  buffer(base64: string, maxByteLength?: number) {
    const bytes = Buffer.from(base64, 'base64');
    const buffer = new (builtIn('ArrayBuffer'))(bytes.length, { maxByteLength }) as ArrayBuffer;
    new Uint8Array(buffer).set(bytes);
    return buffer;
  },
  bound: (target: AnyFunction, receiver: unknown, ...values: unknown[]) =>
    Function.prototype.bind.call(target, receiver, ...values),
  recipe: recreateWrapper,
  prototype: (owner: Callable) => owner.prototype,
};

/**
 * The value is in an array, since a promise would follow one that has a `then`. With `afresh`,
 * classes from earlier loads are not reused.
 */
export async function decode(graph: Graph, afresh = false): Promise<[unknown]> {
  const values = Array.from<unknown>({ length: graph.nodes.length });
  for (const [index, node] of graph.nodes.entries()) {
    const full = fullOf(node);
    if (full?.kind !== 'reference') continue;
    const [module, from, ...path] = full.from as string[];
    values[index] = await resolveReference(module!, path, from ?? undefined);
  }
  return [new Decoder(graph, values, afresh).root()];
}

class Decoder {
  readonly #graph: Graph;
  readonly #values: unknown[];
  readonly #afresh: boolean;
  /** The nodes that were made by this load, in order. */
  readonly #fresh: number[] = [];
  /** The nodes that stand for something which this process had already, and which stays as it is. */
  readonly #existing = new Set<number>();
  readonly #functions = new Map<number, Made>();

  constructor(graph: Graph, values: unknown[], afresh: boolean) {
    this.#afresh = afresh;
    this.#graph = graph;
    this.#values = values;
  }

  root(): unknown {
    const root = this.#value(this.#graph.root);
    const weak = this.#graph.nodes.flatMap((_, index) =>
      this.#fullAt(index)?.kind.startsWith('weak') ? [index] : [],
    );
    for (let filled = 0; filled < this.#fresh.length;) {
      while (filled < this.#fresh.length) this.#fill(this.#fresh[filled++]!);
      for (const index of weak) this.#addWeakEntries(index);
    }
    // The innermost come last, and a hook may need those that it holds.
    for (const index of this.#fresh.toReversed()) this.#finish(index);
    for (const index of this.#fresh) {
      const id = this.#fullAt(index)?.id;
      if (id !== undefined) remember(id, this.#values[index] as WeakKey);
    }
    return root;
  }

  #fullAt(index: number): Full | undefined {
    return fullOf(this.#graph.nodes[index]);
  }

  #value(value: Value): unknown {
    if (!Array.isArray(value)) return value;
    const [tag, text] = value;
    if (typeof tag === 'number') return (this.#values[tag] ??= this.#make(tag));
    if (tag === 'undefined') return undefined;
    return tag === 'number' ? Number(text) : tag === 'bigint' ? BigInt(text!) : Symbol.for(text!);
  }

  #make(index: number): unknown {
    const node = this.#graph.nodes[index];
    if (!node) throw damaged(`it has no node ${index}`);
    const full = this.#fullAt(index);
    const known = full?.id === undefined || this.#afresh ? undefined : recall(full.id);
    const made = known ?? (full ? this.#build(full, index) : Array.isArray(node) ? [] : {});
    const isOfExisting =
      full?.kind === 'prototype' && this.#existing.has((full.from![0] as [number])[0]);
    if (known || isOfExisting) this.#existing.add(index);
    else if (full?.kind !== 'special') this.#fresh.push(index);
    return made;
  }

  #build(node: Full, index: number): unknown {
    const from = node.from?.map((value) => this.#value(value)) ?? [];
    if (node.kind === 'function') {
      const owner = node.owner === undefined ? undefined : (this.#value(node.owner) as Callable);
      const made = makeFunction(this.#graph.code[node.code!]!, from, owner);
      this.#functions.set(index, made);
      return made.fn;
    }
    const builder = BUILDERS[node.kind];
    if (!builder) throw damaged(`it has a node of an unknown kind, ${String(node.kind)}`);
    return node.madeBy === undefined
      ? builder(...(from as never[]))
      : makeBlank(this.#value(node.madeBy) as Callable);
  }

  #fill(index: number): void {
    const [node, target] = [
      this.#graph.nodes[index]!,
      this.#values[index] as Record<string, unknown>,
    ];
    if (!Array.isArray(node)) for (const key in node) target[key] = this.#value(node[key]!);
    else if (node[0] === 'array')
      for (const item of node[1]) (target as unknown as unknown[]).push(this.#value(item));
    else if (typeof target !== 'symbol' && !node[1].kind.startsWith('weak'))
      this.#fillFull(target, node[1], index);
  }

  #fillFull(target: object, node: Full, index: number): void {
    const holds = node.holds?.map((value) => this.#value(value)) ?? [];
    if (node.kind === 'set') for (const item of holds) Set.prototype.add.call(target, item);
    if (node.kind === 'map')
      for (let at = 0; at < holds.length; at += 2)
        Map.prototype.set.call(target, holds[at], holds[at + 1]);
    if (node.wraps !== undefined)
      recordWrapper(target as Callable, this.#value(node.wraps) as Callable);
    if (node.kind === 'function') this.#fillFunction(this.#functions.get(index)!, node, holds);
    // What making it has left there: blank fields, a stack, a function's name.
    for (const key of ['view', 'platform', 'boxed'].includes(node.kind)
      ? []
      : Reflect.ownKeys(target)) {
      if (typeof key === 'string' || node.madeBy === undefined || key.description !== 'shapeMode')
        Reflect.deleteProperty(target, key);
    }
    if (node.prototype !== undefined)
      Object.setPrototypeOf(target, this.#value(node.prototype) as object | null);
    for (const property of node.properties ?? []) this.#define(target, property);
    for (const [owner, name, value] of node.privates ?? [])
      setPrivate(this.#value(owner) as Callable, target, name, this.#value(value));
    if (node.state !== undefined) this.#value(node.state);
  }

  #fillFunction({ fn, fill, home }: Made, node: Full, values: unknown[]): void {
    fill(values);
    if (node.super !== undefined)
      Object.setPrototypeOf(home, this.#value(node.super) as object | null);
    const { description } = this.#graph.code[node.code!]!;
    if (description && node.wraps === undefined) overrideDescription(fn, () => description);
  }

  #define(target: object, [key, flags, first, second]: Property): void {
    const common = { enumerable: flags.includes('e'), configurable: flags.includes('c') };
    const parts =
      second === undefined
        ? { value: this.#value(first), writable: flags.includes('w') }
        : { get: this.#value(first), set: this.#value(second) };
    Object.defineProperty(
      target,
      this.#value(key) as PropertyKey,
      { ...common, ...parts } as PropertyDescriptor,
    );
  }

  /** Also into a collection that an earlier load brought: that is where its class looks for new instances. */
  #addWeakEntries(index: number): void {
    const { kind, holds = [] } = this.#fullAt(index)!;
    for (let at = 0; at < holds.length; at += 2) {
      const [keyIndex] = holds[at] as [number];
      if (this.#values[keyIndex] === undefined) continue;
      const [collection, key] = [
        this.#value([index]) as WeakMap<WeakKey, unknown> & WeakSet<WeakKey>,
        this.#values[keyIndex] as WeakKey,
      ];
      if (collection.has(key)) continue;
      if (kind === 'weakset') collection.add(key);
      else collection.set(key, this.#value(holds[at + 1]!));
    }
  }

  #finish(index: number): void {
    const [node, target] = [
      this.#fullAt(index),
      this.#values[index] as Record<symbol, AnyFunction>,
    ];
    if (node?.state !== undefined) target[RESTORE]!(this.#value(node.state));
    if (node?.locked) Object.preventExtensions(target);
  }
}
