// A copy of the part of a value that gets printed, made of inert objects. `util.inspect` lays it
// out, and finds in it no hidden value, no code of the user's, and nothing past the depth.
import { inspect, type InspectOptions, types } from 'node:util';
import { isObject } from '../shared/properties.js';
import { sizeOf } from './contents.js';
import { copyEntries, defineInert, printedProperties } from './copy-members.js';
import { classNameOf, emptyCopyOf, tagOf } from './empty-copy.js';
import { emptyErrorCopy, ERROR_LINKS } from './error-copy.js';
import { dataOf, gettersAtRisk, isError } from './getters.js';
import { callHook, hasBuiltInHook, hasHiddenField } from './hooks.js';
import { proxyTarget } from './internal-slots.js';
import { immerContent, mobxContent, temporalText, webContent } from './library-views.js';
import { hasHiddenBytes, leadingText, redactPrinted } from './redact-printed.js';
import { isHiddenKey, isHiddenProperty, type Patterns, REDACTED, redactString } from './redact.js';
import { type CopyItem, hasSlots, slotCopyOf, UNKNOWN_NAME } from './slot-copies.js';
import { isVerbatim, verbatim } from './verbatim.js';

export interface CopyOptions {
  /** What the value would be printed with. Hooks get these. */
  readonly inspect: InspectOptions & { readonly depth: number };
  readonly patterns: Patterns;
  /** With `builtIn`, only the hooks of the runtime's own classes run. */
  readonly runsHooks: boolean | 'builtIn';
  /** Whether errors below the top keep the frames of their stacks. */
  readonly keepsFrames: boolean;
}

interface Walk extends CopyOptions {
  /** The copies of the objects around the current one, for cycles. */
  readonly outer: Map<object, object>;
  objects: number;
  errorsPastDepth: number;
  hasHidden: boolean;
}

// These keep the call stack and the time bounded at any `depth`.
const MOST_LEVELS = 400;
const MOST_OBJECTS = 50_000;
const MOST_LEVELS_PAST_DEPTH = 50;
const MOST_ERRORS_PAST_DEPTH = 500;
/** How deep an object is searched for a hidden value that its hook might print. */
const HOOK_SEARCH_DEPTH = 4;

/** The result is to be printed with no limit of depth. */
export function printableCopy(value: object, options: CopyOptions): unknown {
  return copyValue(value, options.inspect.depth, startWalk(options));
}

function startWalk(options: CopyOptions): Walk {
  return { ...options, outer: new Map(), objects: 0, errorsPastDepth: 0, hasHidden: false };
}

function hide(walk: Walk, text = REDACTED): object {
  walk.hasHidden = true;
  return verbatim(text);
}

/** `depth` is the levels left, and is negative past the limit. An error's link opens even there. */
function copyValue(value: unknown, depth: number, walk: Walk, isLink = false): unknown {
  if (typeof value === 'string') {
    const text = redactString(value, walk.patterns);
    walk.hasHidden ||= text !== value;
    return text;
  }
  if (!isObject(value)) return value;
  const isProxy = types.isProxy(value);
  const target = isProxy ? proxyTarget(value) : value;
  if (!target) return printedByRuntime(value, depth, walk);
  // Deno has no `isExternal`.
  if (isVerbatim(target) || types.isExternal?.(target)) return target;
  const draft = immerContent(target);
  if (draft) return copyValue(draft, depth, walk, isLink);
  const copy = walk.outer.get(target) ?? copyObject(target, depth, walk, isLink);
  // Newer versions of Node mark a proxy as one.
  return isProxy && isObject(copy) ? new Proxy(copy, {}) : copy;
}

function copyObject(value: object, depth: number, walk: Walk, isLink: boolean): unknown {
  const { patterns } = walk;
  if (patterns.length > 0) {
    const tag = tagOf(value);
    // An iterator over the values alone can't tell which name each had.
    if (tag === 'URLSearchParams Iterator') return hide(walk, `${tag} { ${REDACTED} }`);
    if (hasHiddenBytes(value, patterns)) return hide(walk, `<${classNameOf(value)} ${REDACTED}>`);
    const fields = webContent(value, tag);
    if (fields) return copyStructure(value, fields, depth, walk, isLink);
  }
  const runsHook = walk.runsHooks === 'builtIn' ? hasBuiltInHook(value) : walk.runsHooks;
  const hooked = runsHook ? callHook(value, depth, walk.inspect) : undefined;
  if (isObject(hooked)) return copyValue(hooked, depth, walk, isLink);
  const text = hooked === undefined ? temporalText(value) : checkedText(value, hooked, walk);
  if (text !== undefined) return verbatim(text);
  return copyStructure(value, mobxContent(value) ?? value, depth, walk, isLink);
}

/** A hook can print a hidden value in any form, so its text is dropped if the object holds one. */
function checkedText(value: object, text: string, walk: Walk): string | undefined {
  if (walk.patterns.length === 0) return text;
  if (hasHiddenField(value, walk.patterns)) return undefined;
  const search = startWalk({ ...walk, runsHooks: false });
  copyObject(value, HOOK_SEARCH_DEPTH, search, false);
  return search.hasHidden ? undefined : redactPrinted(text, walk.patterns);
}

/** For a proxy, promise or iterator whose content only the runtime's `inspect` can read. */
function printedByRuntime(value: object, depth: number, walk: Walk): object {
  if (walk.patterns.length === 0) {
    return verbatim(
      inspect(value, { ...walk.inspect, depth, customInspect: walk.runsHooks === true }),
    );
  }
  const kind = types.isProxy(value) ? 'Proxy' : tagOf(value);
  return hide(walk, `${kind} { ${REDACTED} }`);
}

/** Copies `content`, which is `value` itself or a view of it. */
function copyStructure(
  value: object,
  content: object,
  depth: number,
  walk: Walk,
  isLink: boolean,
): object {
  const slots = hasSlots(content) ? slotCopyOf(content) : undefined;
  if (hasSlots(content) && !slots && gettersAtRisk(content).length === 0) {
    return printedByRuntime(content, depth, walk);
  }
  const holdsErrors = isError(content);
  // `util.inspect` prints the frames of an error one level past the depth, and none further down.
  const hasFrames = depth >= -1 && (walk.keepsFrames || walk.outer.size === 0);
  const copy = holdsErrors
    ? emptyErrorCopy(content, hasFrames)
    : emptyCopyOf(content, walk.patterns, slots?.blank);
  const properties = printedProperties(content, holdsErrors);
  if (!opens(depth, walk, holdsErrors || isLink)) {
    if (properties.length > 0 || sizeOf(content) > 0)
      defineInert(copy, Symbol(), { enumerable: true });
    return verbatim(inspect(copy, { ...walk.inspect, depth: -1 }));
  }

  walk.outer.set(value, copy);
  for (const [key, descriptor] of properties) {
    const shownKey = redactKey(key, copy, walk);
    if (!('value' in descriptor)) {
      defineInert(copy, shownKey, descriptor);
    } else if (walk.patterns.length > 0 && isHiddenIn(content, key, walk.patterns)) {
      defineInert(copy, shownKey, { ...descriptor, value: hide(walk) });
    } else {
      const leadsOn = holdsErrors && ERROR_LINKS.includes(key);
      const item = copyValue(descriptor.value, depth - 1, walk, leadsOn);
      defineInert(copy, shownKey, { ...descriptor, value: item });
    }
  }
  const copyItem: CopyItem = (item, name) =>
    walk.patterns.length > 0 && (name === UNKNOWN_NAME || isHiddenKey(name, walk.patterns))
      ? hide(walk)
      : copyValue(item, depth - 1, walk);
  slots?.fill(copyItem);
  copyEntries(content, copy, copyItem);
  walk.outer.delete(value);
  return copy;
}

/** A key may hold a secret itself, as a URL does. Keys that then read the same are kept apart by spaces. */
function redactKey(key: string | symbol, copy: object, walk: Walk): string | symbol {
  if (typeof key === 'symbol') return key;
  let shown = redactString(key, walk.patterns);
  if (shown === key) return key;
  walk.hasHidden = true;
  while (Object.hasOwn(copy, shown)) shown += ' ';
  return shown;
}

function opens(depth: number, walk: Walk, leadsToMessage: boolean): boolean {
  if (walk.outer.size >= MOST_LEVELS || ++walk.objects > MOST_OBJECTS) return false;
  if (depth >= 0) return true;
  return (
    leadsToMessage &&
    depth >= -MOST_LEVELS_PAST_DEPTH &&
    ++walk.errorsPastDepth <= MOST_ERRORS_PAST_DEPTH
  );
}

/** HTTP parsers also give their lists of names and values as buffers. */
function isHiddenIn(holder: object, key: string | symbol, patterns: Patterns): boolean {
  if (isHiddenProperty(holder, key, patterns)) return true;
  // Node's options for a request hold `user:password` under this key.
  if (key === 'auth' && typeof dataOf(holder, key) === 'string')
    return isHiddenKey('password', patterns);
  if (!Array.isArray(holder) || typeof key === 'symbol') return false;
  const name = leadingText(dataOf(holder, Number(key) - 1));
  return name !== undefined && /^[\w-]+$/.test(name) && isHiddenKey(name, patterns);
}
