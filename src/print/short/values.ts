// Values as they stand in a traced line or a crash report: cut short, with requests and the like summed up.
import { memoize } from '../../shared/cache.js';
import { findDescriptor } from '../../shared/properties.js';
import type { Platform } from '../platform.js';
import type { Settings } from '../settings.js';
import { escapeLine } from '../text.js';
import { errorLine } from './error-line.js';
import type { ShortPlatform } from './platform.js';
import { ownData } from './prototypes.js';
import { summaryOf } from './summaries.js';

export const LONGEST_IN_LINE = 120;

/** Each value takes at least three characters, with its comma, so any after these are cut off. */
const MOST_VISITED = LONGEST_IN_LINE / 3;
const ESCAPE_OR_CHARACTER = /\\(?:x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|.)|./gsu;
const PLACEHOLDER = /Symbol\(whereami-summary-(\d+)\)/g;
/** An object with one of these prints from more than its properties, so a copy would print wrongly. */
const KEYS_OF_SPECIAL_OBJECTS = [
  Symbol.toStringTag,
  /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom'),
];

/** A search for objects to sum up, in the order in which they are printed. */
interface Search {
  readonly platform: ShortPlatform;
  readonly settings: Settings;
  readonly summaries: string[];
  visited: number;
}

/** The same platform, but its text for a value is short. What goes to a console as an object still does. */
export const withShortValues = /* @__PURE__ */ memoize((platform: ShortPlatform): Platform => ({
  ...platform,
  valueText: (value, settings) => cutText(summedUpText(platform, value, settings), LONGEST_IN_LINE),
}));

/** At most `longest` characters, the last of them `…` if any are left out. No escape or surrogate pair is split. */
export function cutText(text: string, longest: number): string {
  if (text.length <= longest) return text;
  let end = 0;
  for (const { index } of text.matchAll(ESCAPE_OR_CHARACTER)) {
    if (index >= longest) break;
    end = index;
  }
  return `${text.slice(0, end)}…`;
}

/**
 * Each platform prints a symbol in the same way, so one stands in for each summed-up object:
 * `{ req }` is printed as `{ req: Symbol(whereami-summary-0) }`, and the summary then replaces it.
 */
function summedUpText(platform: ShortPlatform, value: unknown, settings: Settings): string {
  if (typeof value !== 'object') return platform.valueText(value, settings, true);
  const search: Search = { platform, settings, summaries: [], visited: 0 };
  const text = platform.valueText(
    withPlaceholders(value, settings.depth ?? 2, search),
    settings,
    true,
  );
  if (search.summaries.length === 0) return text;
  return text.replace(
    PLACEHOLDER,
    (match, index: string) => search.summaries[Number(index)] ?? match,
  );
}

/** The value itself if nothing in it is summed up, and otherwise a placeholder or a copy with some. */
function withPlaceholders(value: unknown, depth: number, search: Search): unknown {
  const { platform, settings, summaries } = search;
  if (search.visited++ > MOST_VISITED || typeof value !== 'object' || value === null) return value;
  if (platform.types.isProxy?.(value)) return value;
  try {
    const summary =
      errorLine(platform, value, settings.redact) ?? summaryOf(platform, value, settings.redact);
    if (summary !== undefined)
      return Symbol(`whereami-summary-${summaries.push(escapeLine(summary)) - 1}`);
    if (depth < 0) return value;
    const before = summaries.length;
    const copy = copyContainer(platform, value, (inner) =>
      withPlaceholders(inner, depth - 1, search),
    );
    return copy && summaries.length > before ? copy() : value;
  } catch {
    // A browser can't recognise a proxy, whose traps may throw.
    return value;
  }
}

/** Passes a container's first values through `replace`, and returns a function that makes the copy. */
function copyContainer(
  { types }: ShortPlatform,
  value: object,
  replace: (inner: unknown) => unknown,
): (() => object) | undefined {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Map.prototype && (value as Map<unknown, unknown>).size <= MOST_VISITED) {
    const entries = [...Map.prototype.entries.call(value)].map(
      ([key, inner]) => [replace(key), replace(inner)] as const,
    );
    return () => new Map(entries);
  }
  if (prototype === Set.prototype && (value as Set<unknown>).size <= MOST_VISITED) {
    const items = [...Set.prototype.values.call(value)].map((inner) => replace(inner));
    return () => new Set(items);
  }
  const isSpecial = KEYS_OF_SPECIAL_OBJECTS.some((key) =>
    findDescriptor(value, key, types.isProxy),
  );
  if (isSpecial || types.isNativeError(value)) return undefined;
  const keys = Array.isArray(value)
    ? Array.from({ length: Math.min(value.length, MOST_VISITED) }, (_, index) => String(index))
    : Object.keys(value).slice(0, MOST_VISITED);
  const replaced = keys.map((key) => [key, replace(ownData(value, key))] as const);
  return () => {
    const descriptors = Object.getOwnPropertyDescriptors(value);
    for (const [key, inner] of replaced) if (inner !== undefined) descriptors[key]!.value = inner;
    const empty = Object.setPrototypeOf(Array.isArray(value) ? [] : {}, prototype) as object;
    return Object.defineProperties(empty, descriptors);
  };
}
