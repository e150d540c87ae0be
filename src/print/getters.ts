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

/** The keys of a value whose getters or iterator, written by a user, `util.inspect` would run. */
export function gettersAtRisk(value: object): PropertyKey[] {
  const isError = types.isNativeError(value) || inherits(value, Error.prototype);
  const keys = isError
    ? READ_ON_ERRORS
    : typeof value === 'function'
      ? READ_ON_FUNCTIONS
      : READ_ON_ANY;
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

export function inheritsFromProxy(value: object): boolean {
  let link: object | null = value;
  while (link && !types.isProxy(link)) link = Object.getPrototypeOf(link);
  return link !== null;
}

function isBuiltIn(fn: unknown): boolean {
  return (
    typeof fn === 'function' && /\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn))
  );
}

function inherits(value: object, prototype: object): boolean {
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
