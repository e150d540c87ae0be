// Redaction of what has no structure left to read: the text of an inspect hook, and bytes.
import { types } from 'node:util';
import { isHiddenKey, type Patterns, REDACTED, redactString } from './redact.js';

/** A name, its separator, and one whole string or number, as in `'x-key' => 'abc',`. */
const SIMPLE_FIELD =
  /(?<![\w$#-])((['"]?)([\w$#-]+)\2(?:: | => ))(?:'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|-?\d+(?:\.\d+)?)(?=,\s|\s*[)\]}]|$)/g;
const WORDS = [/[\w$\u0080-\uffff]+/g, /[\w$\u0080-\uffff-]+/g];
/** `util.inspect` shows at most 100 bytes, and a name comes before its value. */
const BYTES_SEARCHED = 4096;

/**
 * The text with its hidden fields left out, or `undefined` if a hidden name stands anywhere but
 * before a single string or number, since the extent of its value is then uncertain.
 */
export function redactPrinted(text: string, patterns: Patterns): string | undefined {
  const replaceHidden = (replacement: (head: string) => string): string =>
    text.replace(SIMPLE_FIELD, (field, head: string, _quote, name: string) =>
      isHiddenKey(name, patterns) ? replacement(head) : field,
    );
  const rest = replaceHidden(() => '').replace(/\\[nrt]/g, ' ');
  if (mentionsHiddenName(rest, patterns) || redactString(rest, patterns) !== rest) return undefined;
  return replaceHidden((head) => head + REDACTED);
}

function mentionsHiddenName(text: string, patterns: Patterns): boolean {
  const isPhrase = (pattern: string | RegExp): boolean =>
    typeof pattern === 'string' &&
    /[^\w$-]/.test(pattern) &&
    text.toLowerCase().includes(pattern.toLowerCase());
  const words = WORDS.flatMap((word) => text.match(word) ?? []);
  return patterns.some(isPhrase) || [text, ...words].some((part) => isHiddenKey(part, patterns));
}

/** Whether a value is bytes that, read as text, hold a hidden field such as a header line. */
export function hasHiddenBytes(value: object, patterns: Patterns): boolean {
  // A DataView is printed with the whole of its buffer.
  const text = leadingText(
    types.isDataView(value) ? Reflect.get(DataView.prototype, 'buffer', value) : value,
  );
  return text !== undefined && redactString(text, patterns) !== text;
}

/** The first bytes of a buffer or a view of one, as Latin-1. */
export function leadingText(value: unknown): string | undefined {
  const isBuffer = types.isAnyArrayBuffer(value);
  if (!isBuffer && !ArrayBuffer.isView(value)) return undefined;
  try {
    const bytes = isBuffer ? new Uint8Array(value) : new Uint8Array(...extentOf(value));
    return String.fromCharCode(...bytes.subarray(0, BYTES_SEARCHED));
  } catch {
    // The buffer is detached.
    return undefined;
  }
}

/** Read through the built-in getters, which a subclass may have overridden. */
export function extentOf(view: object): [buffer: ArrayBuffer, offset: number, bytes: number] {
  const { prototype } = types.isDataView(view) ? DataView : Uint8Array;
  const read = (key: string): never => Reflect.get(prototype, key, view) as never;
  return [read('buffer'), read('byteOffset'), read('byteLength')];
}
