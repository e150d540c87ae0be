// Values as text, for where the console can't be given the object. Close to Node's form, on one line.
import { isHiddenKey, isHiddenProperty, REDACTED, redactString } from '../print/redact.js';
import type { Settings } from '../print/settings.js';
import { escapeLine } from '../print/text.js';
import { findDescriptor } from '../shared/properties.js';

const MOST_ITEMS = 100;
/** How far past `depth` an error's causes are followed. */
const MOST_LEVELS_PAST_DEPTH = 8;
/** The keys under which an error holds other errors. */
const ERROR_LINKS = ['cause', 'errors', 'error', 'suppressed'];
/** The global classes whose entries only their `forEach` gives. */
const COLLECTIONS = ['Map', 'Set', 'Headers', 'URLSearchParams', 'FormData'] as const;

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
  if (typeof value === 'string') return quote(redactString(value, settings.redact));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') {
    const name = dataOf(value, 'name');
    return name ? `[Function: ${name}]` : '[Function (anonymous)]';
  }
  if (Object.is(value, -0)) return '-0';
  if (typeof value !== 'object' || value === null || value instanceof RegExp) return String(value);
  if (value instanceof Date) return Date.prototype.toJSON.call(value) ?? 'Invalid Date';
  if (outer.includes(value)) return '[Circular]';
  const name = String(dataOf(Object(dataOf(value, 'constructor')), 'name') ?? 'Object');
  const innerText = (item: unknown): string =>
    anyText(item, depth - 1, settings, [...outer, value]);
  if (value instanceof URL)
    return `${name} ${innerText(Reflect.get(URL.prototype, 'href', value))}`;
  // A boxed string would otherwise be listed letter by letter, where no field can be found.
  if (value instanceof String) return `${name} ${innerText(String.prototype.valueOf.call(value))}`;
  const isError = value instanceof Error;
  const leadsToMessage = isError || (Array.isArray(value) && outer.at(-1) instanceof Error);
  if (depth < (leadsToMessage ? -MOST_LEVELS_PAST_DEPTH : 0)) return `[${name}]`;
  const content = contentText(value, settings, innerText);
  if (!isError) return name === 'Object' || name === 'Array' ? content : `${name} ${content}`;
  // A subclass that sets no name of its own inherits `Error`, and its class says more.
  const errorName = dataOf(value, 'name') ?? 'Error';
  const message = value instanceof DOMException ? value.message : dataOf(value, 'message');
  const head = `${errorName === 'Error' ? name : errorName}: ${message ?? '<getter>'}`;
  return content === '{}' ? head : `${head} ${content}`;
}

function quote(text: string): string {
  const json = JSON.stringify(text);
  return text.includes("'") ? json : `'${json.slice(1, -1).replaceAll('\\"', '"')}'`;
}

/** The properties and entries of an object, in their brackets. */
function contentText(
  value: object,
  { redact }: Settings,
  innerText: (item: unknown) => string,
): string {
  const isView = ArrayBuffer.isView(value);
  const isList = Array.isArray(value) || isView;
  const links = ERROR_LINKS.filter((key) => value instanceof Error && Object.hasOwn(value, key));
  // Each item is a function, so that those past the limit are counted and never printed.
  const items = [...new Set([...Object.keys(value), ...links])].map((key) => (): string => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    // Bytes may be the text of a header, which is not searched here.
    const isHidden = redact.length > 0 && (isView || isHiddenProperty(value, key, redact));
    let text = '[Getter]';
    if ('value' in descriptor) text = isHidden ? REDACTED : innerText(descriptor.value);
    if (isList && /^\d+$/.test(key)) return text;
    return `${/^[A-Za-z_]\w*$/.test(key) ? key : innerText(key)}: ${text}`;
  });
  for (const name of COLLECTIONS) {
    const kind = globalThis[name] as MapConstructor | undefined;
    if (!kind || !(value instanceof kind)) continue;
    kind.prototype.forEach.call(value, (item, key) =>
      items.push(() => {
        if (name === 'Set') return innerText(item);
        return `${innerText(key)} => ${isHiddenKey(key, redact) ? REDACTED : innerText(item)}`;
      }),
    );
  }
  const texts = items.slice(0, MOST_ITEMS).map((item) => item());
  if (items.length > MOST_ITEMS) texts.push(`... ${items.length - MOST_ITEMS} more items`);
  const body = texts.length > 0 ? ` ${texts.join(', ')} ` : '';
  return isList ? `[${body}]` : `{${body}}`;
}
