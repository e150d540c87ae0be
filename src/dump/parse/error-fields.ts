// The names under which loggers store an error's name and message beside its stack.
import { COLOR_CODE } from './unescape.js';

export type Fields = Readonly<Record<string, unknown>>;

/** These are compared in lower case and without punctuation, so `stack_trace` is `stacktrace`. */
const STACK_KEY = /^(.*?)(?:stacktrace|backtrace|stack|trace)$/;
const NAME_KEYS = ['name', 'type', 'kind', 'class'];
const MESSAGE_KEYS = ['message', 'msg'];
const ERROR_PREFIXES = ['error', 'err', 'exception'];

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function normalize(key: string): string {
  return key
    .slice(-100)
    .toLowerCase()
    .replace(/[^a-z]/g, '');
}

function isOneLine(text: string): boolean {
  return !text.includes('\n');
}

export function isStackKey(key: string): boolean {
  return STACK_KEY.test(normalize(key));
}

/**
 * The `Name: message` in the fields beside the stack under `stackKey`. Fields with the stack's own
 * prefix come first: `error.stack_trace` goes with `error.message`, and only then with `message`.
 */
export function messageBeside(fields: Fields, stackKey: string): string | null {
  const texts = new Map<string, string>();
  for (const [key, value] of withErrorFields(fields))
    if (key !== stackKey && typeof value === 'string' && value.trim() !== '')
      texts.set(normalize(key), value.replace(COLOR_CODE, '').trim());
  const own = STACK_KEY.exec(normalize(stackKey))?.[1];
  const prefixes = own ? [own, ...ERROR_PREFIXES, ''] : [...ERROR_PREFIXES, ''];
  const valuesOf = (keys: readonly string[]): string[] =>
    prefixes.flatMap((prefix) => keys.flatMap((key) => texts.get(prefix + key) ?? []));
  // A `name` or `type` may also be that of the logger or of the record.
  const name = valuesOf(NAME_KEYS).find((text) =>
    /^(?=[A-Z])[\w$.]*(?:Error|Exception)$/.test(text),
  );
  // In `{ error: e.message, stack: e.stack }`, the prefix alone is the key of the message.
  const bare = ERROR_PREFIXES.flatMap((key) => texts.get(key) ?? []).filter(isOneLine);
  const [message] = [...valuesOf(MESSAGE_KEYS), ...bare];
  if (name === undefined || message === undefined) return message ?? name ?? null;
  return message === name || message.startsWith(`${name}:`) ? message : `${name}: ${message}`;
}

/** The entries of a record, with `{ error: { message } }` as `error.message` unless that error has a stack of its own. */
function withErrorFields(fields: Fields): [string, unknown][] {
  return Object.entries(fields).flatMap(([key, value]): [string, unknown][] =>
    isFields(value) &&
    ERROR_PREFIXES.includes(normalize(key)) &&
    !Object.keys(value).some(isStackKey)
      ? Object.entries(value).map(([inner, field]) => [`${key}.${inner}`, field])
      : [[key, value]],
  );
}

/** A stack's own first lines are its message, unless they give only the name that `beside` starts with. */
export function chooseMessage(own: string | null, beside: string | null): string | null {
  return own === null || beside?.startsWith(`${own}: `) ? beside : own;
}

/** OpenTelemetry's protocol writes fields as `[{ key, value: { stringValue } }]`. */
export function attributesAsFields(list: readonly unknown[]): Fields | undefined {
  const isAttribute = (item: unknown): item is { key: string; value: unknown } =>
    isFields(item) && typeof item.key === 'string' && 'value' in item && !('stack' in item);
  if (list.length === 0 || !list.every(isAttribute)) return undefined;
  const entries = list.map(({ key, value }): [string, unknown] => [
    key,
    isFields(value) ? (value.stringValue ?? value) : value,
  ]);
  const fields = Object.fromEntries(entries);
  return Object.keys(fields).length === list.length ? fields : undefined;
}
