// Writes plain objects and arrays, and the internal state of built-in objects such as maps and
// dates.
import { types } from 'node:util';
import type { EncodedValue, GraphNode, TaggedNode } from './format.js';
import type { GraphBuilder } from './graph-builder.js';

const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array.prototype) as object;

/** Whether a property is as an assignment would create it. */
function isOrdinaryProperty(descriptor: PropertyDescriptor | undefined): boolean {
  return descriptor?.writable === true && descriptor.enumerable! && descriptor.configurable!;
}

/** The compact node of a plain object or array; `undefined` if the value needs a tagged node. */
export function writePlain(builder: GraphBuilder, value: object): GraphNode | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Array.prototype && Array.isArray(value))
    return Object.isExtensible(value) ? writePlainArray(builder, value) : undefined;
  if (
    prototype !== Object.prototype ||
    !Object.isExtensible(value) ||
    Object.getOwnPropertySymbols(value).length > 0
  )
    return undefined;
  const record: Record<string, EncodedValue> = {};
  for (const key of Object.getOwnPropertyNames(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key);
    if (!isOrdinaryProperty(descriptor) || key === '__proto__') return undefined;
    record[key] = builder.encode(descriptor!.value, key);
  }
  return record;
}

function writePlainArray(builder: GraphBuilder, array: readonly unknown[]): GraphNode | undefined {
  if (Reflect.ownKeys(array).length !== array.length + 1) return undefined;
  const items: EncodedValue[] = [];
  for (let index = 0; index < array.length; index++) {
    const descriptor = Object.getOwnPropertyDescriptor(array, index);
    if (!isOrdinaryProperty(descriptor)) return undefined;
    items.push(builder.encode(descriptor!.value, index));
  }
  return ['array', items];
}

/**
 * Starts the node of an object with its kind and internal state, such as a map's entries. The state
 * is read through the built-in methods, so that no override in a subclass runs.
 */
export function writeInternalState(builder: GraphBuilder, value: object): TaggedNode {
  const read = (prototype: object, key: PropertyKey): never =>
    Reflect.get(prototype, key, value) as never;
  if (Array.isArray(value)) return { kind: 'array' };
  if (types.isMap(value)) {
    const entries = [...Map.prototype.entries.call(value)];
    const label = (key: unknown, index: number): string =>
      `entry ${typeof key === 'string' ? JSON.stringify(key) : index}`;
    return {
      kind: 'map',
      holds: entries.flatMap((entry, index) =>
        entry.map((part) => builder.encode(part, { label: label(entry[0], index) })),
      ),
    };
  }
  if (types.isSet(value))
    return {
      kind: 'set',
      holds: [...Set.prototype.values.call(value)].map((item, index) =>
        builder.encode(item, index),
      ),
    };
  if (types.isDate(value))
    return { kind: 'date', from: [builder.encode(Date.prototype.getTime.call(value), 'time')] };
  if (types.isRegExp(value)) {
    const { source, flags } = new RegExp(
      Object.getPrototypeOf(value) === RegExp.prototype ? value : structuredClone(value),
    );
    return { kind: 'regexp', from: [source, flags] };
  }
  if (types.isBoxedPrimitive(value))
    return { kind: 'boxed', from: [builder.encode(unboxPrimitive(value), 'value')] };
  if (types.isArrayBuffer(value)) {
    const limit: EncodedValue[] = read(ArrayBuffer.prototype, 'resizable')
      ? [read(ArrayBuffer.prototype, 'maxByteLength')]
      : [];
    return { kind: 'buffer', from: [Buffer.from(value).toString('base64'), ...limit] };
  }
  if (ArrayBuffer.isView(value)) return writeView(builder, value);
  const platform = platformParts(value);
  if (platform) return { kind: 'platform', from: platform };
  return { kind: types.isNativeError(value) ? 'error' : 'object' };
}

function unboxPrimitive(value: object): unknown {
  if (types.isNumberObject(value)) return Number.prototype.valueOf.call(value);
  if (types.isStringObject(value)) return String.prototype.valueOf.call(value);
  if (types.isBooleanObject(value)) return Boolean.prototype.valueOf.call(value);
  if (types.isSymbolObject(value)) return Symbol.prototype.valueOf.call(value);
  return BigInt.prototype.valueOf.call(value);
}

function writeView(builder: GraphBuilder, view: ArrayBufferView): TaggedNode {
  const prototype = types.isDataView(view) ? DataView.prototype : TYPED_ARRAY;
  const [buffer, offset, bytes] = ['buffer', 'byteOffset', 'byteLength'].map((key) =>
    Reflect.get(prototype, key, view),
  ) as [ArrayBuffer, number, number];
  const type = types.isDataView(view)
    ? 'DataView'
    : (Reflect.get(TYPED_ARRAY, Symbol.toStringTag, view) as string);
  if (Reflect.get(buffer, 'resizable'))
    throw builder.cannotPickle(
      'whether it grows with its resizable buffer cannot be seen',
      'Send the buffer, or a slice',
    );
  // Small Buffers are slices of a shared pool, whose other bytes must not leak into the pickle.
  const isPooled =
    Buffer.isBuffer(view) &&
    bytes < buffer.byteLength &&
    buffer.byteLength <= Buffer.poolSize + 64 &&
    buffer.byteLength >= Buffer.poolSize;
  const own = isPooled ? buffer.slice(offset, offset + bytes) : buffer;
  return {
    kind: 'view',
    from: [type, builder.encode(own, 'buffer'), isPooled ? 0 : offset, bytes],
  };
}

/** For a `URL`, `URLSearchParams` or `DOMException`: its class name and constructor arguments. */
function platformParts(value: object): string[] | undefined {
  const inherits = ({ prototype }: { prototype: object }): boolean =>
    Object.prototype.isPrototypeOf.call(prototype, value);
  if (inherits(URL)) return ['URL', Reflect.get(URL.prototype, 'href', value)];
  if (inherits(URLSearchParams))
    return ['URLSearchParams', URLSearchParams.prototype.toString.call(value)];
  if (!inherits(DOMException)) return undefined;
  return [
    'DOMException',
    ...['message', 'name'].map((key) => Reflect.get(DOMException.prototype, key, value) as string),
  ];
}

/** Describes an object that cannot leave this process whatever its class, such as "a promise". */
export function processBoundKind(value: object): string | undefined {
  if (types.isPromise(value)) return 'a promise';
  if (types.isGeneratorObject(value)) return 'a running generator';
  if (types.isMapIterator(value) || types.isSetIterator(value)) return 'an iterator';
  if (types.isWeakMap(value) || types.isWeakSet(value)) return 'a weak collection';
  if (types.isSharedArrayBuffer(value)) return 'shared memory';
  return types.isExternal(value) ? 'a native handle' : undefined;
}
