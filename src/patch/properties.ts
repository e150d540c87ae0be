// Reads, checks and writes single properties on behalf of the undo stack.
import { types } from 'node:util';
import { memoize } from '../shared/cache.js';
import { describeValue, invalidArgument, WhereamiError } from '../shared/errors.js';
import type { ChangeTarget } from './undo-stack.js';

/** A property's descriptor, or `undefined` where the property does not exist. */
export type OptionalDescriptor = PropertyDescriptor | undefined;

/** For each key that was deleted from an object, the keys that came after it at that time. */
const keysAfterDeletedKey = memoize(
  (_holder: object) => new Map<PropertyKey, readonly PropertyKey[]>(),
);

/**
 * An own property as something to change. Writing `undefined` deletes it, and writing it back
 * restores its place in the order of keys.
 */
export function propertyTarget(holder: object, key: PropertyKey): ChangeTarget<OptionalDescriptor> {
  const name = typeof key === 'number' ? String(key) : key;
  return {
    holder,
    name,
    read: () => Object.getOwnPropertyDescriptor(holder, key),
    write(descriptor) {
      const keysBeforeDeletion = descriptor ? undefined : Reflect.ownKeys(holder);
      const isDone = descriptor
        ? Reflect.defineProperty(holder, key, descriptor)
        : Reflect.deleteProperty(holder, key);
      if (!isDone)
        throw cannotPatch(
          key,
          'its holder refuses the change',
          'Keep the holder unfrozen while it is patched',
        );
      const laterKeys = keysAfterDeletedKey(holder);
      if (keysBeforeDeletion) {
        laterKeys.set(name, keysBeforeDeletion.slice(keysBeforeDeletion.indexOf(name) + 1));
      } else {
        moveToEnd(holder, laterKeys.get(name) ?? []);
        laterKeys.delete(name);
      }
    },
    isSame: (left, right) =>
      left && right
        ? left.value === right.value && left.get === right.get && left.set === right.set
        : left === right,
  };
}

/**
 * Deletes and redefines each key. Restoring `b` of `{ a, b, c }` gives the order `a, c, b`; moving
 * `c` to the end makes it `a, b, c` again.
 */
function moveToEnd(holder: object, keys: readonly PropertyKey[]): void {
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor && Reflect.deleteProperty(holder, key))
      Object.defineProperty(holder, key, descriptor);
  }
}

export function checkTargetAndKey(apiName: string, target: unknown, key: unknown): void {
  if (Object(target) !== target)
    throw invalidArgument(apiName, target, 'an object, a prototype or a class');
  if (!['string', 'symbol', 'number'].includes(typeof key))
    throw invalidArgument(apiName, key, 'the key as a string or a symbol');
  if (typeof key === 'string' && key.startsWith('#') && !(key in (target as object))) {
    throw cannotPatch(
      key,
      'no code outside its class can reach a #private name',
      'Patch the public method that uses it',
    );
  }
}

/** Throws unless `key` can be replaced on `holder`. With `removing`, it must be deletable too. */
export function checkChangeable(holder: object, key: PropertyKey, removing = false): void {
  if (types.isModuleNamespaceObject(holder)) {
    throw cannotPatch(
      key,
      "an ES module's exports are read-only",
      'Patch a class or an object that it exports, or for a CommonJS or built-in module its default export',
    );
  }
  const own = Object.getOwnPropertyDescriptor(holder, key);
  const isChangeable = own
    ? own.configurable || (own.writable && !removing)
    : Object.isExtensible(holder);
  if (isChangeable) return;
  if (!Object.isExtensible(holder))
    throw cannotPatch(
      key,
      'its holder is frozen or sealed',
      'Patch its prototype, or a copy of it',
    );
  throw cannotPatch(
    key,
    'it is not configurable, as the exports that bundlers write are',
    'Patch a class or an object that it exports, or its caller',
  );
}

export function cannotPatch(key: PropertyKey, cause: string, remedy: string): WhereamiError {
  return new WhereamiError('CANNOT_PATCH', `Cannot change ${describeValue(key)}: ${cause}`, remedy);
}
