import { inspect, type InspectOptions, types } from 'node:util';
import { findProperty, gettersAtRisk, inheritsFromProxy } from './getters.js';
import { hideKeysInText, isHiddenKey, type Patterns, REDACTED } from './redact.js';

interface Visit {
  readonly getters: readonly PropertyKey[];
  /** Only `inspect` can see what it holds. */
  readonly opaque: boolean;
  readonly properties: readonly (readonly [string | symbol, PropertyDescriptor])[];
  /** The printed entries of a map or a set. */
  readonly entries: readonly (readonly [unknown, unknown])[];
}

const HIDDEN = { [inspect.custom]: (): string => REDACTED };

/**
 * What to hand to `util.inspect` so that it shows no hidden key and runs no getter. Nearly always
 * that is the value itself; otherwise a copy of the part that gets printed.
 */
export function printableCopy(value: object, depth: number, patterns: Patterns): unknown {
  const visits = visitPrinted(value, depth, patterns.length > 0);
  const hides = (key: unknown): boolean => typeof key === 'string' && isHiddenKey(key, patterns);
  const needsCopy = ({ getters, opaque, properties, entries }: Visit): boolean =>
    getters.length > 0 ||
    (patterns.length > 0 && (opaque || [...properties, ...entries].some(([key]) => hides(key))));
  if (![...visits.values()].some(needsCopy)) return value;

  const copies = new Map<unknown, object>();
  for (const [original, visit] of visits) {
    const copy = visit.opaque
      ? textRedactedView(original, patterns)
      : emptyCopyOf(original, visit.getters);
    copies.set(original, copy);
  }
  const copyOf = (inner: unknown, key?: unknown): unknown =>
    hides(key) ? HIDDEN : (copies.get(inner) ?? inner);
  for (const [original, visit] of visits) {
    if (!visit.opaque) fill(copies.get(original)!, visit, sizeOf(original), copyOf);
  }
  return copies.get(value);
}

/** Breadth first, so that an object is met where it is printed deepest. */
function visitPrinted(root: object, depth: number, redacting: boolean): Map<object, Visit> {
  const visits = new Map<object, Visit>();
  const levels = new Map<object, number>([[root, 0]]);
  for (const [value, level] of levels) {
    const visit = visitOne(value, redacting);
    visits.set(value, visit);
    if (level > depth) continue;
    const meet = (inner: unknown): void => {
      if (Object(inner) === inner && !levels.has(inner as object)) {
        levels.set(inner as object, level + 1);
      }
    };
    for (const [, descriptor] of visit.properties) meet(descriptor.value);
    for (const entry of visit.entries) entry.forEach(meet);
  }
  return visits;
}

function visitOne(value: object, redacting: boolean): Visit {
  const getters = types.isProxy(value) ? undefined : gettersAtRisk(value);
  const hasHook = getters && typeof findProperty(value, inspect.custom)?.value === 'function';
  if (!getters || hasHook || (getters.length === 0 && hasHiddenState(value))) {
    return { getters: [], opaque: true, properties: [], entries: [] };
  }
  const properties = printedKeys(value, redacting).map((key) => {
    const isUntouchable = key === 'stack' && getters.includes(key);
    return [key, isUntouchable ? {} : descriptorOf(value, key, getters)] as const;
  });
  return { getters, opaque: false, properties, entries: entriesOf(value) };
}

function hasHiddenState(value: object): boolean {
  if (typeof value === 'function') return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === Array.prototype) {
    return types.isArgumentsObject(value);
  }
  return (
    ArrayBuffer.isView(value) ||
    types.isAnyArrayBuffer(value) ||
    types.isBoxedPrimitive(value) ||
    types.isDate(value) ||
    types.isRegExp(value) ||
    types.isPromise(value) ||
    types.isMapIterator(value) ||
    types.isSetIterator(value) ||
    types.isWeakMap(value) ||
    types.isWeakSet(value) ||
    types.isModuleNamespaceObject(value) ||
    findProperty(value, Symbol.toStringTag)?.value === 'WeakRef'
  );
}

function itemLimit(): number {
  return inspect.defaultOptions.maxArrayLength ?? Infinity;
}

/** Listing the keys of a long array takes long, so its named ones are sought only for secrets. */
function printedKeys(value: object, redacting: boolean): (string | symbol)[] {
  const limit = itemLimit();
  if (!Array.isArray(value) || value.length <= limit) return Reflect.ownKeys(value);
  const first = Array.from({ length: limit + 1 }, (_, index) => String(index));
  if (!redacting && first.every((key) => Object.hasOwn(value, key))) return [...first, 'length'];
  const keys = Reflect.ownKeys(value);
  return [...new Set([...keys.slice(0, limit + 1), ...keys.slice(keys.lastIndexOf('length'))])];
}

function descriptorOf(
  value: object,
  key: PropertyKey,
  getters: readonly PropertyKey[],
): PropertyDescriptor {
  const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
  if (!descriptor.get) return descriptor;
  if (getters.includes(key)) return { ...descriptor, get: () => undefined };
  // From Node 22 on `stack` is a built-in accessor, which would find no stack on a copy.
  const isStack = key === 'stack' && types.isNativeError(value);
  return isStack ? { value: value.stack, enumerable: descriptor.enumerable } : descriptor;
}

function entriesOf(value: object): [unknown, unknown][] {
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

/** An empty object of the same kind and class, on which the risky keys are plain data. */
function emptyCopyOf(value: object, getters: readonly PropertyKey[]): object {
  let prototype = Object.getPrototypeOf(value) as object | null;
  if (getters.length > 0) {
    const constructor: unknown = findProperty(value, 'constructor')?.value;
    const className = typeof constructor === 'function' && findProperty(constructor, 'name')?.value;
    const name = typeof className === 'string' ? className : '<unknown>';
    const shadow = Object.create(inheritsFromProxy(value) ? Object.prototype : prototype) as object;
    const substitutes: Record<PropertyKey, unknown> = {
      constructor: Object.defineProperties(function () {}, {
        name: { value: name },
        prototype: { value: shadow },
      }),
      name,
      message: '<getter>',
      size: sizeOf(value),
      [Symbol.iterator]: (types.isMap(value) ? Map : Set).prototype[Symbol.iterator],
    };
    for (const key of new Set([...getters, 'constructor'])) {
      Object.defineProperty(shadow, key, { value: substitutes[key], writable: true });
    }
    prototype = shadow;
  }
  return Object.setPrototypeOf(emptyLike(value), prototype) as object;
}

function emptyLike(value: object): object {
  if (Array.isArray(value)) return [];
  if (types.isMap(value)) return new Map();
  return types.isSet(value) ? new Set() : {};
}

function sizeOf(value: object): number {
  if (types.isMap(value)) return Reflect.get(Map.prototype, 'size', value);
  return types.isSet(value) ? Reflect.get(Set.prototype, 'size', value) : 0;
}

function fill(
  copy: object,
  visit: Visit,
  size: number,
  copyOf: (value: unknown, key?: unknown) => unknown,
): void {
  for (const [key, descriptor] of visit.properties) {
    const hasValue = 'value' in descriptor && !(key === 'length' && Array.isArray(copy));
    const value = hasValue ? { value: copyOf(descriptor.value, key) } : {};
    Object.defineProperty(copy, key, { ...descriptor, ...value });
  }
  // The copy needs the same size, though the entries past the limit are never printed.
  for (let index = 0; index < size; index++) {
    const [key, value] = visit.entries[index] ?? [Symbol(), undefined];
    if (types.isSet(copy)) Set.prototype.add.call(copy, copyOf(key));
    else Map.prototype.set.call(copy, copyOf(key), copyOf(value, key));
  }
}

function textRedactedView(value: object, patterns: Patterns): object {
  if (patterns.length === 0) return value;
  return {
    [inspect.custom]: (depth: number, options: InspectOptions): string =>
      hideKeysInText(inspect(value, { ...options, depth }), patterns),
  };
}
