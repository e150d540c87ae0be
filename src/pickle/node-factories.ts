// Creates the value for each kind of node, before its properties and contents are filled in.
import { recreateWrapper } from '../reflect/wrapper-factories.js';
import type { AnyFunction, Callable } from '../shared/callable.js';
import type { NodeKind } from './format.js';
import { MODULE_SHIMS } from './receiver.js';

type NodeFactory = (...from: never[]) => unknown;

const globalClass = (
  name: string,
): (new (...values: unknown[]) => object) & { BYTES_PER_ELEMENT?: number } =>
  Reflect.get(globalThis, name);

/** Each factory takes the node's decoded `from`. The decoder handles functions and references. */
export const NODE_FACTORIES: Partial<Record<NodeKind, NodeFactory>> = {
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
  special: (name: keyof typeof MODULE_SHIMS) => MODULE_SHIMS[name],
  platform: (name: string, ...values: string[]) => new (globalClass(name))(...values),
  view: (name: string, buffer: ArrayBuffer, offset: number, bytes: number) =>
    new (globalClass(name))(buffer, offset, bytes / (globalClass(name).BYTES_PER_ELEMENT ?? 1)),
  buffer(base64: string, maxByteLength?: number) {
    const bytes = Buffer.from(base64, 'base64');
    const buffer = new (globalClass('ArrayBuffer'))(bytes.length, { maxByteLength }) as ArrayBuffer;
    new Uint8Array(buffer).set(bytes);
    return buffer;
  },
  bound: (target: AnyFunction, receiver: unknown, ...values: unknown[]) =>
    Function.prototype.bind.call(target, receiver, ...values),
  recipe: recreateWrapper,
  prototype: (owner: Callable) => owner.prototype,
};
