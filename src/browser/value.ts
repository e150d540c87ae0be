// Values as text, for where the console can't be given the object. Close to Node's form, on one line.
import { isHiddenKey, REDACTED } from '../print/redact.js';
import type { Settings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';
import { findDescriptor } from '../shared/properties.js';

const MOST_ITEMS = 100;

export function valueText(value: unknown, settings: Settings): string {
  try {
    return escapeLine(anyText(value, settings.depth ?? 2, settings, []));
  } catch {
    return '<cannot be printed>';
  }
}

/** The value of a data property anywhere on the prototype chain; no getter runs. */
function dataOf(value: object, key: string): unknown {
  return findDescriptor(value, key)?.value;
}

/** `outer` holds the objects that are being printed around this value. */
function anyText(value: unknown, depth: number, settings: Settings, outer: unknown[]): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') {
    const name = dataOf(value, 'name');
    return name ? `[Function: ${name}]` : '[Function (anonymous)]';
  }
  if (Object.is(value, -0)) return '-0';
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value);
  if (value instanceof Date) return Date.prototype.toJSON.call(value) ?? 'Invalid Date';
  if (value instanceof Error) return `${dataOf(value, 'name')}: ${dataOf(value, 'message')}`;
  if (outer.includes(value)) return '[Circular]';
  const name = String(dataOf(Object(dataOf(value, 'constructor')), 'name') ?? 'Object');
  if (depth < 0) return `[${name}]`;
  const innerText = (item: unknown, key?: unknown): string =>
    typeof key === 'string' && isHiddenKey(key, settings.redact)
      ? REDACTED
      : anyText(item, depth - 1, settings, [...outer, value]);
  const prefix = name === 'Object' || name === 'Array' ? '' : `${name} `;
  return prefix + contentText(value, innerText);
}

function quote(text: string): string {
  const json = JSON.stringify(text);
  return text.includes("'") ? json : `'${json.slice(1, -1).replaceAll('\\"', '"')}'`;
}

/** The properties and entries of an object, in their brackets. */
function contentText(value: object, innerText: (item: unknown, key?: unknown) => string): string {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  // Each item is a function, so that those past the limit are counted and never printed.
  const items = Object.keys(value).map((key) => (): string => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    const text = 'value' in descriptor ? innerText(descriptor.value, key) : '[Getter]';
    if (isList && /^\d+$/.test(key)) return text;
    return `${/^[A-Za-z_]\w*$/.test(key) ? key : quote(key)}: ${text}`;
  });
  if (value instanceof Map) {
    Map.prototype.forEach.call(value, (item, key) =>
      items.push(() => `${innerText(key)} => ${innerText(item, key)}`),
    );
  }
  if (value instanceof Set) {
    Set.prototype.forEach.call(value, (item) => items.push(() => innerText(item)));
  }
  const texts = items.slice(0, MOST_ITEMS).map((item) => item());
  if (items.length > MOST_ITEMS) texts.push(`... ${items.length - MOST_ITEMS} more items`);
  const body = texts.length > 0 ? ` ${texts.join(', ')} ` : '';
  return isList ? `[${body}]` : `{${body}}`;
}
