// A shallow record of each object inside a value, to find a change in it later. No getter, proxy
// trap or iterator of the program runs.
import { inspect, types } from 'node:util';
import { dataOf } from '../../print/getters.js';
import { hasBuiltInHook } from '../../print/hooks.js';
import { isHiddenKey, isHiddenProperty, type Patterns } from '../../print/redact.js';

/** One object of a value, with the way that leads to it. */
interface Recorded {
  readonly object: object;
  readonly parent: Recorded | undefined;
  readonly key: unknown;
  /** Keys and values in turn. */
  readonly entries: readonly unknown[];
}

export type Snapshot = readonly Recorded[];

/** The first place at which a value has changed. */
export interface Difference {
  /** As in `.items[3]`. */
  readonly path: string;
  readonly value: unknown;
  readonly isHidden: boolean;
}

/** Objects are recorded level by level, until this many keys have been. */
const MOST_ENTRIES = 1000;
const MOST_ENTRIES_OF_ONE = 300;
/** Listing an object's keys takes time for all of them, so one with more is not looked at again. */
const MOST_KEYS = 5000;
const tooLarge = new WeakSet<object>();
/** The key of what an object holds besides properties, such as a map's size or a date's time. */
const CONTENT = Symbol('content');

const sizeOf = (prototype: object, value: object): unknown => Reflect.get(prototype, 'size', value);
const typedLength = (value: object): number =>
  Reflect.get(Object.getPrototypeOf(Uint8Array.prototype), 'length', value) as number;

export function takeSnapshot(value: unknown): Snapshot {
  const seen = new Set<unknown>();
  const pending: Omit<Recorded, 'entries'>[] = [];
  const recorded: Recorded[] = [];
  const visit = (object: unknown, parent: Recorded | undefined, key: unknown): void => {
    if (typeof object !== 'object' || object === null || seen.has(object) || types.isProxy(object))
      return;
    seen.add(object);
    pending.push({ object, parent, key });
  };
  visit(value, undefined, undefined);
  let room = MOST_ENTRIES;
  for (const next of pending) {
    if (room <= 0) break;
    const record = { ...next, entries: entriesOf(next.object) };
    recorded.push(record);
    room -= record.entries.length / 2 + 1;
    for (let index = 0; index < record.entries.length; index += 2)
      visit(record.entries[index + 1], record, record.entries[index]);
  }
  return recorded;
}

export function findDifference(snapshot: Snapshot, patterns: Patterns): Difference | undefined {
  for (const record of snapshot) {
    const [before, now] = [record.entries, entriesOf(record.object)];
    if (now.length === before.length && now.every((item, index) => Object.is(item, before[index])))
      continue;
    const entry = types.isSet(record.object) ? undefined : changedEntry(mapOf(before), mapOf(now));
    return entry
      ? differenceAt(record, entry[0], entry[1], patterns)
      : differenceAt(record.parent, record.key, record.object, patterns);
  }
  return undefined;
}

/** The entry that was added or replaced, if that is all that has happened. */
function changedEntry(
  before: Map<unknown, unknown>,
  now: Map<unknown, unknown>,
): [unknown, unknown] | undefined {
  const entries = [...now].filter(([key]) => key !== CONTENT);
  const replaced = entries.filter(
    ([key, value]) => before.has(key) && !Object.is(before.get(key), value),
  );
  const added = Number(now.get(CONTENT)) - Number(before.get(CONTENT));
  if (added === 0 && replaced.length === 1) return replaced[0];
  return added === 1 && replaced.length === 0
    ? entries.findLast(([key]) => !before.has(key))
    : undefined;
}

function mapOf(entries: readonly unknown[]): Map<unknown, unknown> {
  return new Map(
    Array.from({ length: entries.length / 2 }, (_, index) => [
      entries[2 * index],
      entries[2 * index + 1],
    ]),
  );
}

function differenceAt(
  holder: Recorded | undefined,
  key: unknown,
  value: unknown,
  patterns: Patterns,
): Difference {
  if (!holder) return { path: '', value, isHidden: false };
  const outer = differenceAt(holder.parent, holder.key, holder.object, patterns);
  const { object } = holder;
  const isMap = types.isMap(object);
  // A member of a set, and the value of a key that is an object, have no path of their own.
  if (
    outer.value !== object ||
    types.isSet(object) ||
    (typeof key !== 'string' && typeof key !== 'number')
  )
    return outer;
  const isHidden = isMap
    ? isHiddenKey(key, patterns)
    : isHiddenProperty(object, String(key), patterns);
  return { path: outer.path + accessText(key, isMap), value, isHidden: outer.isHidden || isHidden };
}

function accessText(key: string | number, isMap: boolean): string {
  if (isMap) return `.get(${JSON.stringify(key)})`;
  return /^[a-z_$][\w$]*$/i.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

function entriesOf(object: object): unknown[] {
  if (Array.isArray(object)) return indexedEntries(object, object.length);
  if (types.isTypedArray(object)) return indexedEntries(object, typedLength(object));
  if (types.isMap(object))
    return [...firstOf(Map.prototype.entries.call(object)), CONTENT, sizeOf(Map.prototype, object)];
  if (types.isSet(object))
    return [...firstOf(Set.prototype.entries.call(object)), CONTENT, sizeOf(Set.prototype, object)];
  if (types.isDate(object)) return [CONTENT, Date.prototype.getTime.call(object)];
  if (types.isModuleNamespaceObject(object) || types.isStringObject(object)) return [];
  // A URL, headers and their like hold everything in private fields.
  if (hasBuiltInHook(object) && Object.keys(object).length === 0) return [CONTENT, inspect(object)];
  if (tooLarge.has(object)) return [];
  const keys = types.isNativeError(object)
    ? ['message', ...Object.keys(object)]
    : Object.keys(object);
  if (keys.length > MOST_KEYS) return (tooLarge.add(object), []);
  const entries: unknown[] = [];
  for (const index of sampledIndexes(keys.length))
    entries.push(keys[index], dataOf(object, keys[index]!));
  return [...entries, CONTENT, keys.length];
}

function indexedEntries(list: object, length: number): unknown[] {
  const entries: unknown[] = [];
  for (const index of sampledIndexes(length))
    entries.push(index, Object.getOwnPropertyDescriptor(list, index)?.value);
  return [...entries, CONTENT, length];
}

/** All indexes of a short list, and those at both ends of a long one. */
function sampledIndexes(length: number): number[] {
  const half = MOST_ENTRIES_OF_ONE / 2;
  const count = Math.min(length, MOST_ENTRIES_OF_ONE);
  return Array.from({ length: count }, (_, index) =>
    index < half ? index : index + length - count,
  );
}

function firstOf(entries: Iterable<unknown[]>): unknown[] {
  const flat: unknown[] = [];
  for (const entry of entries) if (flat.push(...entry) >= 2 * MOST_ENTRIES_OF_ONE) break;
  return flat;
}
