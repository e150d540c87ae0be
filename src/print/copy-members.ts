// The properties and entries of a printable copy.
import { inspect, types } from 'node:util';
import { isAsyncContextKey } from './async-keys.js';
import { printedEntries, printedKeys, sizeOf } from './contents.js';
import { ERROR_LINKS } from './error-copy.js';
import { gettersAtRisk } from './getters.js';
import type { CopyItem } from './slot-copies.js';
import { verbatim } from './verbatim.js';

type Property = [key: string | symbol, descriptor: PropertyDescriptor];

const UNINITIALIZED = { value: verbatim('<uninitialized>'), enumerable: true };

/**
 * The enumerable properties, and of an error also those that hold other errors. An error whose
 * message is a getter also shows the data that it hides, from which that message is usually made, as
 * Zod's is from `issues`.
 */
export function printedProperties(value: object, isError: boolean): Property[] {
  const showsData = isError && gettersAtRisk(value).includes('message');
  return printedKeys(value).flatMap((key): Property[] => {
    if (isAsyncContextKey(key)) return [];
    // The copy of an error has its stack already, and a look at this one could run a getter.
    if (isError && key === 'stack') return [];
    const descriptor = descriptorOf(value, key);
    if (descriptor?.enumerable) return [[key, descriptor]];
    const isData = descriptor && 'value' in descriptor && typeof descriptor.value !== 'function';
    if (
      showsData &&
      isData &&
      typeof key === 'string' &&
      !key.startsWith('_') &&
      !ERROR_LINKS.includes(key)
    ) {
      return [[key, { ...descriptor, enumerable: true }]];
    }
    if (!descriptor || !isError || !ERROR_LINKS.includes(key)) return [];
    // Older versions of Node print the members of a SuppressedError only if they are enumerable.
    return [[key, { ...descriptor, enumerable: key === 'error' || key === 'suppressed' }]];
  });
}

function descriptorOf(value: object, key: PropertyKey): PropertyDescriptor | undefined {
  try {
    return Object.getOwnPropertyDescriptor(value, key);
  } catch {
    // It is the export of a module that has not run that far.
    return UNINITIALIZED;
  }
}

/** Defines a property that prints the same, and that does nothing when `util.inspect` reads it. */
export function defineInert(
  copy: object,
  key: string | symbol,
  descriptor: PropertyDescriptor,
): void {
  const isCalled = key === inspect.custom || key === Symbol.iterator;
  const inert = descriptor.get ? { ...descriptor, get: () => undefined } : descriptor;
  Reflect.defineProperty(copy, isCalled ? Symbol((key as symbol).description) : key, inert);
}

export function copyEntries(value: object, copy: object, copyItem: CopyItem): void {
  const entries = printedEntries(value);
  const size = sizeOf(value);
  const isSet = types.isSet(value);
  const add = (key: unknown, item?: unknown): unknown =>
    isSet ? Set.prototype.add.call(copy, key) : Map.prototype.set.call(copy, key, item);
  for (const [key, item] of entries) {
    const shown = copyItem(key);
    // Two keys can be the same once their hidden fields are left out.
    const isChanged = typeof shown === 'string' && shown !== key;
    add(isChanged ? verbatim(inspect(shown)) : shown, isSet ? undefined : copyItem(item, key));
  }
  // The copy needs the same size, though the entries past the limit are never printed.
  const taken = new Set(entries.map(([key]) => key));
  for (let filler = 0, count = entries.length; count < size; filler++) {
    if (taken.has(filler)) continue;
    add(filler);
    count++;
  }
}
