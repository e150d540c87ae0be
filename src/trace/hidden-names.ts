// Which of a traced function's names `redact` hides, and which are unknown and so might be hidden.
import { isHiddenLabel, type Patterns } from '../print/redact.js';
import { isObject } from '../shared/properties.js';
import type { TraceNames, TracePlatform, TraceTarget } from './platform.js';

/** Three characters give a minifier some 200,000 names for one scope. */
const LONGEST_MINIFIED_NAME = 3;

/** The name in the source, the member's key and the `name` option all count. */
export function hasHiddenName(
  { key, options }: TraceTarget,
  names: TraceNames,
  patterns: Patterns,
): boolean {
  const keyName = typeof key === 'symbol' ? key.description : key;
  return [names.name, keyName, options.name].some(
    (name) => name !== undefined && isHiddenLabel(name, patterns),
  );
}

/** The `name` option doesn't make a name known, since the real one may be hidden. */
export function hasUnknownName({ key }: TraceTarget, names: TraceNames): boolean {
  if (key === undefined) {
    return /<(?:anonymous|unknown)>$/.test(names.name) || mayBeMinifiedName(names, names.name);
  }
  // Minifiers keep the names of members, except the private ones.
  return typeof key === 'string' && key.startsWith('#') && mayBeMinifiedName(names, key);
}

/** Whether a name, or any name in a pattern such as `[e, t]`, may not be the one that was written. */
export function mayBeMinifiedName({ mayBeMinified }: TraceNames, text: string): boolean {
  if (mayBeMinified !== true) return false;
  return text.match(/[\w$]+/g)?.some((word) => word.length <= LONGEST_MINIFIED_NAME) ?? false;
}

/**
 * Whether a value must be hidden when its name is unknown. An object's keys say what to hide in it.
 * A primitive has no keys, and neither have bytes, a boxed string, a set or the primitives in an array.
 */
export function isHiddenWithoutName({ types }: TracePlatform, value: unknown): boolean {
  const hasKeys = (item: unknown): boolean =>
    isObject(item) &&
    !isArray(item) &&
    !ArrayBuffer.isView(item) &&
    (types.isProxy?.(item) || !(item instanceof Set || item instanceof String));
  if (!isArray(value)) return !hasKeys(value);
  if (types.isProxy?.(value)) return true;
  for (let index = 0; index < value.length; index++) {
    if (!hasKeys(Object.getOwnPropertyDescriptor(value, index)?.value)) return true;
  }
  return false;
}

function isArray(value: unknown): value is unknown[] {
  try {
    return Array.isArray(value);
  } catch {
    // A revoked proxy.
    return false;
  }
}
