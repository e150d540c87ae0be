import { inspect, types } from 'node:util';
import { findDescriptor } from '../shared/properties.js';

// `util.inspect` shows a getter without running it, except for these keys, which it reads to
// decide what a value is.
const READ_ON_ANY: readonly PropertyKey[] = [
  Symbol.toStringTag,
  inspect.custom,
  'constructor',
  'href',
];
const READ_ON_FUNCTIONS = [...READ_ON_ANY, 'name'];
const READ_ON_ERRORS = [...READ_ON_ANY, 'name', 'message', 'stack', 'cause', 'errors'];
/** The source of a getter that does nothing but return a string. */
const CONSTANT_GETTER = /^[^{(]*\(\)\s*\{\s*return\s*(['"`])([\w .-]*)\1;?\s*\}$/;

/** The keys of a value whose getters or iterator, written by a user, `util.inspect` would run. */
export function gettersAtRisk(value: object): PropertyKey[] {
  const otherKeys = typeof value === 'function' ? READ_ON_FUNCTIONS : READ_ON_ANY;
  const keys = isError(value) ? READ_ON_ERRORS : otherKeys;
  const found: PropertyKey[] = [];
  for (const key of keys) {
    // The first look at `stack`, even at its descriptor, reads the name and the message.
    const formats = key === 'stack' && (found.includes('name') || found.includes('message'));
    if (formats || isUserGetter(value, key)) found.push(key);
  }
  if (types.isMap(value) || types.isSet(value)) {
    if (isUserGetter(value, 'size')) found.push('size');
    if (!isBuiltIn(findProperty(value, Symbol.iterator)?.value)) found.push(Symbol.iterator);
  }
  if (inheritsFromProxy(value)) found.push('constructor');
  const constructor: unknown = findProperty(value, 'constructor')?.value;
  if (typeof constructor === 'function' && isUserGetter(constructor, 'name')) {
    found.push('constructor');
  }
  return found;
}

/** The descriptor that a read of `key` would reach. The search ends at a proxy, to run no trap. */
export function findProperty(value: object, key: PropertyKey): PropertyDescriptor | undefined {
  return findDescriptor(value, key, types.isProxy);
}

/** The value of a data property, own or inherited. */
export function dataOf(value: object, key: PropertyKey): unknown {
  return findProperty(value, key)?.value;
}

/** What a read of `key` would give, if that can be known without running a user's getter. */
export function harmlessRead(value: object, key: PropertyKey): unknown {
  const descriptor = findProperty(value, key);
  if (!descriptor?.get) return descriptor?.value;
  if (isUserGetter(value, key)) {
    return CONSTANT_GETTER.exec(Function.prototype.toString.call(descriptor.get))?.[2];
  }
  try {
    return Reflect.apply(descriptor.get, value, []);
  } catch {
    // A built-in getter refuses an object that only inherits from its class.
    return undefined;
  }
}

/** The object on the prototype chain that has `key` as its own. */
export function ownerOf(value: object, key: PropertyKey): object | undefined {
  let link: object | null = value;
  while (link && !types.isProxy(link)) {
    if (Object.hasOwn(link, key)) return link;
    link = Object.getPrototypeOf(link);
  }
  return undefined;
}

export function isError(value: object): boolean {
  return types.isNativeError(value) || inherits(Object.getPrototypeOf(value), Error.prototype);
}

function inheritsFromProxy(value: object): boolean {
  let link: object | null = value;
  while (link && !types.isProxy(link)) link = Object.getPrototypeOf(link);
  return link !== null;
}

/** A bound function and a proxy have no source either, but run the user's code. */
function isBuiltIn(fn: unknown): boolean {
  if (typeof fn !== 'function' || types.isProxy(fn)) return false;
  const name = dataOf(fn, 'name');
  if (typeof name === 'string' && name.startsWith('bound ')) return false;
  return /\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn));
}

function inherits(value: object | null, prototype: object): boolean {
  let link: object | null = value;
  while (link && link !== prototype && !types.isProxy(link)) link = Object.getPrototypeOf(link);
  return link === prototype;
}

function isUserGetter(value: object, key: PropertyKey): boolean {
  const getter = findProperty(value, key)?.get;
  if (!getter || isBuiltIn(getter)) return false;
  // Node writes these classes in JavaScript.
  const platform = key === 'href' ? URL : DOMException;
  return getter !== Object.getOwnPropertyDescriptor(platform.prototype, key)?.get;
}
