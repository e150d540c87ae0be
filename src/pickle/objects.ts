// Writes the objects that are not functions.
import { types } from 'node:util';
import { gettersAtRisk } from '../print/getters.js';
import { isMadeByNode } from './closures.js';
import type { Full, Node, Property, Value } from './format.js';
import { referenceTo } from './references.js';
import type { Walk } from './walk.js';

const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array.prototype) as object;
/** Listing a typed array's named keys means listing all its indexes. */
const LONGEST_LISTED_VIEW = 1000;

const ORDINARY = (descriptor: PropertyDescriptor | undefined): boolean =>
  descriptor !== undefined &&
  descriptor.writable === true &&
  descriptor.enumerable! &&
  descriptor.configurable!;

/** The short form of plain data; `undefined` for anything else. */
export function writePlain(walk: Walk, value: object): Node | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Array.prototype && Array.isArray(value))
    return Object.isExtensible(value) ? writePlainArray(walk, value) : undefined;
  if (
    prototype !== Object.prototype ||
    !Object.isExtensible(value) ||
    Object.getOwnPropertySymbols(value).length > 0
  )
    return undefined;
  const record: Record<string, Value> = {};
  for (const key of Object.getOwnPropertyNames(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key);
    if (!ORDINARY(descriptor) || key === '__proto__') return undefined;
    record[key] = walk.encode(descriptor!.value, key);
  }
  return record;
}

function writePlainArray(walk: Walk, array: readonly unknown[]): Node | undefined {
  if (Reflect.ownKeys(array).length !== array.length + 1) return undefined;
  const items: Value[] = [];
  for (let index = 0; index < array.length; index++) {
    const descriptor = Object.getOwnPropertyDescriptor(array, index);
    if (!ORDINARY(descriptor)) return undefined;
    items.push(walk.encode(descriptor!.value, index));
  }
  return ['array', items];
}

/** What the engine keeps inside an object, read through the built-in methods and not the object's own. */
export function writeInside(walk: Walk, value: object): Full {
  const read = (prototype: object, key: PropertyKey): never =>
    Reflect.get(prototype, key, value) as never;
  if (Array.isArray(value)) return { kind: 'array' };
  if (types.isMap(value)) {
    const entries = [...Map.prototype.entries.call(value)];
    const words = (key: unknown, index: number): string =>
      `entry ${typeof key === 'string' ? JSON.stringify(key) : index}`;
    return {
      kind: 'map',
      holds: entries.flatMap((entry, index) =>
        entry.map((part) => walk.encode(part, { words: words(entry[0], index) })),
      ),
    };
  }
  if (types.isSet(value))
    return {
      kind: 'set',
      holds: [...Set.prototype.values.call(value)].map((item, index) => walk.encode(item, index)),
    };
  if (types.isDate(value))
    return { kind: 'date', from: [walk.encode(Date.prototype.getTime.call(value), 'time')] };
  if (types.isRegExp(value)) {
    const { source, flags } = new RegExp(
      Object.getPrototypeOf(value) === RegExp.prototype ? value : structuredClone(value),
    );
    return { kind: 'regexp', from: [source, flags] };
  }
  if (types.isBoxedPrimitive(value))
    return { kind: 'boxed', from: [walk.encode(unboxed(value), 'value')] };
  if (types.isArrayBuffer(value)) {
    const limit: Value[] = read(ArrayBuffer.prototype, 'resizable')
      ? [read(ArrayBuffer.prototype, 'maxByteLength')]
      : [];
    return { kind: 'buffer', from: [Buffer.from(value).toString('base64'), ...limit] };
  }
  if (ArrayBuffer.isView(value)) return writeView(walk, value);
  const platform = platformParts(value);
  if (platform) return { kind: 'platform', from: platform };
  return { kind: types.isNativeError(value) ? 'error' : 'object' };
}

function unboxed(value: object): unknown {
  const box = types.isNumberObject(value)
    ? Number
    : types.isStringObject(value)
      ? String
      : types.isBooleanObject(value)
        ? Boolean
        : types.isSymbolObject(value)
          ? Symbol
          : BigInt;
  return Reflect.apply(box.prototype.valueOf, value, []);
}

function writeView(walk: Walk, view: ArrayBufferView): Full {
  const prototype = types.isDataView(view) ? DataView.prototype : TYPED_ARRAY;
  const [buffer, offset, bytes] = ['buffer', 'byteOffset', 'byteLength'].map((key) =>
    Reflect.get(prototype, key, view),
  ) as [ArrayBuffer, number, number];
  const type = types.isDataView(view)
    ? 'DataView'
    : (Reflect.get(TYPED_ARRAY, Symbol.toStringTag, view) as string);
  if (Reflect.get(buffer, 'resizable'))
    throw walk.refusal(
      'whether it grows with its resizable buffer cannot be seen',
      'Send the buffer, or a slice',
    );
  // Small Buffers share a pool, which holds other people's data.
  const isPooled =
    Buffer.isBuffer(view) &&
    bytes < buffer.byteLength &&
    buffer.byteLength <= Buffer.poolSize + 64 &&
    buffer.byteLength >= Buffer.poolSize;
  const own = isPooled ? buffer.slice(offset, offset + bytes) : buffer;
  return { kind: 'view', from: [type, walk.encode(own, 'buffer'), isPooled ? 0 : offset, bytes] };
}

/** The name of a platform class, and the arguments that make an equal object. */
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

export function writeProperties(walk: Walk, value: object, { kind }: Full): Property[] {
  const keys = keysOf(value, kind);
  const isError = kind === 'error' || kind === 'platform';
  return isError
    ? keys.flatMap((key) => errorProperty(walk, value, key))
    : walk.properties(value, keys);
}

/** Node gives its own errors a `toString`, accessors and marks, of which only the values matter. */
function errorProperty(walk: Walk, error: object, key: string | symbol): Property[] {
  const flags = { writable: !Object.isFrozen(error), configurable: !Object.isSealed(error) };
  if (key === 'stack') {
    // The first look at a stack would run a getter for the message. From Node 22 on it is an accessor itself.
    const stack = gettersAtRisk(error).includes('stack') ? undefined : (error as Error).stack;
    return [walk.property(key, { value: stack, ...flags })];
  }
  const descriptor = Object.getOwnPropertyDescriptor(error, key)!;
  if (String(key) === 'Symbol(kIsNodeError)' || isMadeByNode(walk, descriptor.value)) return [];
  const isRead = isMadeByNode(walk, descriptor.get);
  return [
    walk.property(
      key,
      isRead
        ? { value: Reflect.get(error, key), enumerable: descriptor.enumerable, ...flags }
        : descriptor,
    ),
  ];
}

/** An object's prototype; for an error, past the classes that Node keeps to itself. */
export function travellingPrototype(walk: Walk, value: object): object | null {
  let prototype = Object.getPrototypeOf(value) as object | null;
  if (!types.isNativeError(value)) return prototype;
  const isNodes = (link: object): boolean => {
    const { value: constructor, get } = Object.getOwnPropertyDescriptor(link, 'constructor') ?? {};
    return !referenceTo(link) && isMadeByNode(walk, constructor ?? get);
  };
  while (prototype && isNodes(prototype)) prototype = Object.getPrototypeOf(prototype);
  return prototype;
}

function keysOf(value: object, kind: Full['kind']): (string | symbol)[] {
  if (
    kind === 'view' &&
    referenceTo(Object.getPrototypeOf(value)) &&
    (value as Uint8Array).byteLength > LONGEST_LISTED_VIEW
  )
    return Object.getOwnPropertySymbols(value);
  const isImplied = (key: string | symbol): boolean => {
    // The first is only a hint to Node's EventEmitter; a platform object's symbols are its insides.
    if (typeof key === 'symbol') return key.description === 'shapeMode' || kind === 'platform';
    if (kind === 'view' || kind === 'boxed') return /^\d+$/.test(key) || key === 'length';
    if (typeof value === 'function')
      return (
        (key === 'arguments' || key === 'caller') &&
        !Object.getOwnPropertyDescriptor(value, key)!.configurable
      );
    return key === 'callee' && types.isArgumentsObject(value);
  };
  return Reflect.ownKeys(value).filter((key) => !isImplied(key));
}

/** What an object is, if it is bound to this process whatever its class. */
export function boundKind(value: object): string | undefined {
  if (types.isPromise(value)) return 'a promise';
  if (types.isGeneratorObject(value)) return 'a running generator';
  if (types.isMapIterator(value) || types.isSetIterator(value)) return 'an iterator';
  if (types.isWeakMap(value) || types.isWeakSet(value)) return 'a weak collection';
  return types.isSharedArrayBuffer(value)
    ? 'shared memory'
    : types.isExternal(value)
      ? 'a native handle'
      : undefined;
}
