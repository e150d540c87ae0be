// Chooses the properties and the prototype that a tagged node stores, leaving out those that the
// engine or Node supplies again when the value is created.
import { types } from 'node:util';
import { gettersAtRisk } from '../print/getters.js';
import { isMadeByNode } from './closures.js';
import type { EncodedProperty, TaggedNode } from './format.js';
import type { GraphBuilder } from './graph-builder.js';
import { referenceTo } from './references.js';

/** A larger typed array loses its named properties, since listing them lists every index too. */
const MAX_LISTED_VIEW_BYTES = 1000;

export function writeProperties(
  builder: GraphBuilder,
  value: object,
  { kind }: TaggedNode,
): EncodedProperty[] {
  const keys = keysToStore(value, kind);
  const isError = kind === 'error' || kind === 'platform';
  return isError
    ? keys.flatMap((key) => errorProperty(builder, value, key))
    : builder.properties(value, keys);
}

/**
 * Encodes one property of an error, or none. Node adds a `toString`, a marker symbol and accessors
 * to its own errors. The first two are dropped, and an accessor is stored as its current value.
 */
function errorProperty(
  builder: GraphBuilder,
  error: object,
  key: string | symbol,
): EncodedProperty[] {
  const flags = { writable: !Object.isFrozen(error), configurable: !Object.isSealed(error) };
  if (key === 'stack') {
    // The first read of `stack` formats it, which would run a getter for the name or message. From
    // Node 22 on `stack` is itself an accessor, so its descriptor cannot be copied.
    const stack = gettersAtRisk(error).includes('stack') ? undefined : (error as Error).stack;
    return [builder.property(key, { value: stack, ...flags })];
  }
  const descriptor = Object.getOwnPropertyDescriptor(error, key)!;
  if (String(key) === 'Symbol(kIsNodeError)' || isMadeByNode(builder, descriptor.value)) return [];
  if (!isMadeByNode(builder, descriptor.get)) return [builder.property(key, descriptor)];
  const value: unknown = Reflect.get(error, key);
  return [builder.property(key, { value, enumerable: descriptor.enumerable, ...flags })];
}

/**
 * An object's prototype. For an error, Node's internal subclasses are skipped, since no module
 * exports them.
 */
export function prototypeToStore(builder: GraphBuilder, value: object): object | null {
  let prototype = Object.getPrototypeOf(value) as object | null;
  if (!types.isNativeError(value)) return prototype;
  const isNodeInternal = (link: object): boolean => {
    const { value: constructor, get } = Object.getOwnPropertyDescriptor(link, 'constructor') ?? {};
    return !referenceTo(link) && isMadeByNode(builder, constructor ?? get);
  };
  while (prototype && isNodeInternal(prototype)) prototype = Object.getPrototypeOf(prototype);
  return prototype;
}

function keysToStore(value: object, kind: TaggedNode['kind']): (string | symbol)[] {
  if (
    kind === 'view' &&
    referenceTo(Object.getPrototypeOf(value)) &&
    (value as Uint8Array).byteLength > MAX_LISTED_VIEW_BYTES
  )
    return Object.getOwnPropertySymbols(value);
  const isImplied = (key: string | symbol): boolean => {
    // `shapeMode` is an optimisation hint of EventEmitter's, and the symbols of a URL or the like
    // hold internal state that its constructor sets again.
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
