// Reads what no JavaScript can, but `util.inspect` can: a proxy's target, a promise's result, and
// the items that an iterator has left.
//
// `inspect` calls the `stylize` option with each primitive's text, and with its own state as
// `this`. It asks that state's `seen` list about each object before it reads anything of it. A list
// that notes the object and answers "seen" so receives the object, and no trap or getter runs.
// That list is not documented. Where a runtime has none, each function here returns `undefined`.
import { inspect, type InspectOptions } from 'node:util';
import { gettersAtRisk } from './getters.js';
import { verbatim } from './verbatim.js';

interface Reading {
  /** The objects and primitives met, in the order in which they are printed. */
  readonly items: unknown[];
  readonly text: string;
}

export interface PromiseState {
  readonly state: 'pending' | 'fulfilled' | 'rejected';
  readonly result: unknown;
}

const OPTIONS: InspectOptions = {
  breakLength: Infinity,
  colors: false,
  compact: true,
  customInspect: false,
  depth: Infinity,
  getters: false,
  maxArrayLength: Infinity,
  maxStringLength: Infinity,
  showHidden: false,
  // Without this, Node 20 reads from the target of a proxy, which may be a proxy too.
  showProxy: true,
  sorted: false,
};
const ESCAPES: Record<string, string> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' };
/** What `inspect` writes around an object, or beside a promise's result. */
const DECORATION = /^<(?:ref|pending|rejected)/;
/** Each item is printed as its index between `«` and `»`. */
const ITEM = /«(\d+)»/g;
const PROXY = /Proxy \[\s*(«\d+»),\s*«\d+»\s*\]/g;

let isSupported: boolean | undefined;

/** The object behind any number of proxies. A revoked one gives an object that prints as such. */
export function proxyTarget(proxy: object): object | undefined {
  return read(proxy, false)?.items[0] as object | undefined;
}

export function promiseState(promise: object): PromiseState | undefined {
  const reading = read(promise, true);
  if (!reading) return undefined;
  const state = /^[^{]*\{\s+<(pending|rejected)>/.exec(reading.text)?.[1] ?? 'fulfilled';
  return { state: state as PromiseState['state'], result: reading.items[0] };
}

/** What a map's or a set's iterator would yield. Entries come flat: a key, a value, a key, and so on. */
export function iteratorItems(
  iterator: object,
): { items: unknown[]; areEntries: boolean } | undefined {
  const reading = read(iterator, true);
  if (!reading) return undefined;
  const properties = Reflect.ownKeys(iterator).filter((key) =>
    Object.prototype.propertyIsEnumerable.call(iterator, key),
  );
  // Each property of the iterator itself follows as a name and a value.
  const items = reading.items.slice(0, reading.items.length - 2 * properties.length);
  return { items, areEntries: /^[^{]* Entries\] \{/.test(reading.text) };
}

/** Whether a list has keys beside its indices, found without listing those. */
export function hasNamedKeys(list: object): boolean | undefined {
  const reading = read(list, true, { maxArrayLength: 0 });
  return reading && reading.items.length > 0;
}

function read(value: object, opens: boolean, options?: InspectOptions): Reading | undefined {
  isSupported ??= intercept(new Proxy(OPTIONS, {}), false).items[0] === OPTIONS;
  if (!isSupported || (opens && gettersAtRisk(value).length > 0)) return undefined;
  return intercept(value, opens, options);
}

/** With `opens`, the items are what `value` holds; without, the one item is `value` unwrapped. */
function intercept(value: object, opens: boolean, options?: InspectOptions): Reading {
  const items: unknown[] = [];
  let isOpening = opens;
  const includes = (object: object): boolean => {
    if (isOpening) return (isOpening = false);
    items.push(object);
    return true;
  };
  function stylize(this: { seen?: unknown } | undefined, text: string, style: string): string {
    if (Array.isArray(this?.seen)) Object.assign(this.seen, { includes });
    if (style === 'special' && DECORATION.test(text)) return text;
    const isNoted = style === 'special' && text.startsWith('[Circular');
    if (!isNoted) items.push(primitiveOf(text, style));
    return `«${items.length - 1}»`;
  }
  // The `null` comes first so that `stylize` is called before `value` is reached.
  let text = inspect({ first: null, value }, { ...OPTIONS, ...options, stylize } as InspectOptions);
  text = text.slice(text.indexOf(':', text.indexOf(',')) + 1);
  // Of `Proxy [ target, handler ]`, only the target is kept.
  for (let before; text !== before; text = text.replace(PROXY, '$1')) before = text;
  return { items: [...text.matchAll(ITEM)].map((match) => items[Number(match[1])]), text };
}

/** Strings and symbols are restored, since they may be names. Any other primitive stays text. */
function primitiveOf(text: string, style: string): unknown {
  if (style === 'symbol') return Symbol(text.slice('Symbol('.length, -1));
  if (style !== 'string') return verbatim(text);
  return text
    .slice(1, -1)
    .replace(/\\(?:x(\w\w)|u(\w{4})|(.))/g, (_escape, byte?: string, unit?: string, other = '') => {
      const code = byte ?? unit;
      return code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[other] ?? other);
    });
}
