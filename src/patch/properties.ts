import { types } from 'node:util';
import { memoize } from '../shared/cache.js';
import { describeValue, invalidArgument, WhereamiError } from '../shared/errors.js';
import type { Cell } from './undo-stack.js';

/** `undefined` where the holder has no such property of its own. */
export type Property = PropertyDescriptor | undefined;

/** For each deleted key, those that stood after it. */
const followersIn = memoize((_holder: object) => new Map<PropertyKey, readonly PropertyKey[]>());

export function propertyCell(holder: object, key: PropertyKey): Cell<Property> {
  const name = typeof key === 'number' ? String(key) : key;
  return {
    holder,
    name,
    read: () => Object.getOwnPropertyDescriptor(holder, key),
    write(descriptor) {
      const keys = descriptor ? undefined : Reflect.ownKeys(holder);
      const isDone = descriptor
        ? Reflect.defineProperty(holder, key, descriptor)
        : Reflect.deleteProperty(holder, key);
      if (!isDone)
        throw refusal(
          key,
          'its holder refuses the change',
          'Keep the holder unfrozen while it is patched',
        );
      const followers = followersIn(holder);
      if (keys) return void followers.set(name, keys.slice(keys.indexOf(name) + 1));
      moveToEnd(holder, followers.get(name) ?? []);
      followers.delete(name);
    },
    isSame: (left, right) =>
      left && right
        ? left.value === right.value && left.get === right.get && left.set === right.set
        : left === right,
  };
}

/** A key that is put back comes last, so those that stood after it are put back too. */
function moveToEnd(holder: object, keys: readonly PropertyKey[]): void {
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor && Reflect.deleteProperty(holder, key))
      Object.defineProperty(holder, key, descriptor);
  }
}

/** The descriptor that a read reaches, also through proxies. */
export function lookUp(start: object | null, key: PropertyKey): Property {
  for (let holder = start; holder; holder = Object.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

export function checkTarget(apiName: string, target: unknown, key: unknown): void {
  if (Object(target) !== target)
    throw invalidArgument(apiName, target, 'an object, a prototype or a class');
  if (!['string', 'symbol', 'number'].includes(typeof key))
    throw invalidArgument(apiName, key, 'the key as a string or a symbol');
  if (typeof key === 'string' && key.startsWith('#') && !(key in (target as object))) {
    throw refusal(
      key,
      'no code outside its class can reach a #private name',
      'Patch the public method that uses it',
    );
  }
}

/** Throws unless `key` can be replaced on `holder`, or with `removing`, deleted. */
export function checkChangeable(holder: object, key: PropertyKey, removing = false): void {
  if (types.isModuleNamespaceObject(holder)) {
    throw refusal(
      key,
      "an ES module's exports are read-only",
      'Patch a class or an object that it exports, or for a CommonJS or built-in module its default export',
    );
  }
  const own = Object.getOwnPropertyDescriptor(holder, key);
  if (own ? own.configurable || (own.writable && !removing) : Object.isExtensible(holder)) return;
  if (!Object.isExtensible(holder))
    throw refusal(key, 'its holder is frozen or sealed', 'Patch its prototype, or a copy of it');
  throw refusal(
    key,
    'it is not configurable, as the exports that bundlers write are',
    'Patch a class or an object that it exports, or its caller',
  );
}

export function refusal(key: PropertyKey, cause: string, remedy: string): WhereamiError {
  return new WhereamiError('CANNOT_PATCH', `Cannot change ${describeValue(key)}: ${cause}`, remedy);
}
