// The parts of an object that `util.inspect` prints, listed without running any of its code.
import { inspect, types } from 'node:util';
import { isObject } from '../shared/properties.js';
import { dataOf, findProperty, gettersAtRisk, isError } from './getters.js';
import { hasNamedKeys } from './internal-slots.js';

/** Past this many objects, a value is not worth checking for the quick way. */
const MOST_CHECKED = 2000;
/** Up to this length, listing every index is quicker than asking for the other keys. */
const SHORT_LIST = 1000;

/** The own keys, without the indices that are not printed or that a copy has by itself. */
export function printedKeys(value: object): (string | symbol)[] {
  const isArray = Array.isArray(value);
  if (!isArray && !types.isTypedArray(value) && !types.isStringObject(value)) {
    return Reflect.ownKeys(value);
  }
  const count = isArray ? itemLimit() + 1 : 0;
  if (isArray ? value.length > Math.max(count, SHORT_LIST) : types.isTypedArray(value)) {
    const first = Array.from({ length: count }, (_, index) => String(index));
    if (first.every((key) => Object.hasOwn(value, key)) && hasNamedKeys(value) === false) {
      return first;
    }
  }
  return Reflect.ownKeys(value).filter(
    (key, index) => index < count || typeof key === 'symbol' || !/^(?:0|[1-9]\d*)$/.test(key),
  );
}

/** The printed entries of a map, or of a set, whose keys are its values. */
export function printedEntries(value: object): [unknown, unknown][] {
  const entries: [unknown, unknown][] = [];
  const prototype = types.isMap(value) ? Map.prototype : types.isSet(value) && Set.prototype;
  if (!prototype) return entries;
  const limit = itemLimit();
  for (const entry of Reflect.apply(prototype.entries, value, []) as Iterable<[unknown, unknown]>) {
    if (entries.length === limit) break;
    entries.push(entry);
  }
  return entries;
}

export function sizeOf(value: object): number {
  if (types.isMap(value)) return Reflect.get(Map.prototype, 'size', value);
  return types.isSet(value) ? Reflect.get(Set.prototype, 'size', value) : 0;
}

/** Whether `util.inspect` can be given the value itself: it shows all of it, and runs none of it. */
export function isPlainData(root: object, depth: number): boolean {
  let checked = 0;
  const isPlain = (value: unknown, levels: number): boolean => {
    if (!isObject(value)) return true;
    if (++checked > MOST_CHECKED || types.isProxy(value)) return false;
    const prototype: unknown = Object.getPrototypeOf(value);
    const isLiteral = prototype === Object.prototype || prototype === Array.prototype;
    if (!isLiteral && !isOrdinaryInstance(value)) return false;
    for (const key of printedKeys(value)) {
      if (typeof key === 'symbol') return false;
      const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
      if (descriptor.get || (key === 'constructor' && isLiteral)) return false;
      if (levels >= 0 && descriptor.enumerable && !isPlain(descriptor.value, levels - 1)) {
        return false;
      }
    }
    if (isLiteral || levels < 0) return true;
    return printedEntries(value).every((entry) => entry.every((item) => isPlain(item, levels - 1)));
  };
  return isPlain(root, depth);
}

/** Promises, iterators, Temporal values and most other special objects have a tag. */
function isOrdinaryInstance(value: object): boolean {
  return (
    !isError(value) &&
    !types.isPromise(value) &&
    (types.isMap(value) || types.isSet(value) || !findProperty(value, Symbol.toStringTag)) &&
    !findProperty(value, inspect.custom) &&
    !dataOf(value, 'isMobXObservableValue') &&
    gettersAtRisk(value).length === 0
  );
}

export function itemLimit(): number {
  return inspect.defaultOptions.maxArrayLength ?? Infinity;
}
