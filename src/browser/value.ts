// Values as text, for where the console can't be given the object. Close to Node's form, on one line.
import { isHiddenKey, isHiddenLabel, REDACTED } from '../print/redact.js';
import type { Settings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';

const MOST_ITEMS = 100;

/** Text, or an object that the console is to show itself. */
export type Shown = string | object;

/** As in Node, a value under a hidden label is hidden, and a bare one whose label is unknown. */
export function shown(
  label: string | undefined,
  value: unknown,
  settings: Settings,
  asText: boolean,
): Shown {
  const { redact } = settings;
  const isObject = Object(value) === value;
  if (label === undefined ? redact.length > 0 && !isObject : isHiddenLabel(label, redact))
    return REDACTED;
  if (isObject && !asText && redact.length === 0) return value as object;
  try {
    return escapeLine(textOf(value, settings.depth ?? 2, settings, []));
  } catch {
    return '<cannot be printed>';
  }
}

/** The value of a data property anywhere on the chain; no getter runs. */
export function dataOf(value: object, key: string): unknown {
  for (let holder: object | null = value; holder; holder = Object.getPrototypeOf(holder)) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor.value;
  }
  return undefined;
}

function textOf(
  value: unknown,
  depth: number,
  settings: Settings,
  outer: readonly unknown[],
): string {
  if (typeof value === 'string')
    return value.includes("'")
      ? JSON.stringify(value)
      : `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"')}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function')
    return dataOf(value, 'name')
      ? `[Function: ${dataOf(value, 'name')}]`
      : '[Function (anonymous)]';
  if (typeof value !== 'object' || value === null)
    return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof RegExp) return String(value);
  if (value instanceof Date) return Date.prototype.toJSON.call(value) ?? 'Invalid Date';
  if (value instanceof Error) return `${dataOf(value, 'name')}: ${dataOf(value, 'message')}`;
  if (outer.includes(value)) return '[Circular]';
  const name = String(dataOf(Object(dataOf(value, 'constructor')), 'name') ?? 'Object');
  if (depth < 0) return `[${name}]`;
  const inner = (item: unknown, key?: unknown): string =>
    typeof key === 'string' && isHiddenKey(key, settings.redact)
      ? REDACTED
      : textOf(item, depth - 1, settings, [...outer, value]);
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  const parts: (() => string)[] = Object.keys(value).map((key) => () => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    const text = 'value' in descriptor ? inner(descriptor.value, key) : '[Getter]';
    return isList && /^\d+$/.test(key)
      ? text
      : `${/^[A-Za-z_]\w*$/.test(key) ? key : inner(key)}: ${text}`;
  });
  if (value instanceof Map)
    Map.prototype.forEach.call(value, (item, key) =>
      parts.push(() => `${inner(key)} => ${inner(item, key)}`),
    );
  if (value instanceof Set)
    Set.prototype.forEach.call(value, (item) => parts.push(() => inner(item)));
  const texts = parts.slice(0, MOST_ITEMS).map((part) => part());
  if (parts.length > MOST_ITEMS) texts.push(`... ${parts.length - MOST_ITEMS} more items`);
  const body = texts.length > 0 ? ` ${texts.join(', ')} ` : '';
  return (
    (name === 'Object' || name === 'Array' ? '' : `${name} `) + (isList ? `[${body}]` : `{${body}}`)
  );
}
