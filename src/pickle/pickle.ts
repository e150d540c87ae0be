import { types } from 'node:util';
import { invalidArgument, WhereamiError } from '../shared/errors.js';
import { BOOLEAN, checkOptions, type OptionRules } from '../shared/options.js';
import { decodeGraph } from './decoder.js';
import { encodeGraph } from './encoder.js';
import { readEnvelope, writeEnvelope } from './envelope.js';
import type { DumpOptions, LoadOptions } from './options.js';

const DUMP_RULES: OptionRules = {
  key: [
    (value) => (typeof value === 'string' || types.isUint8Array(value)) && value.length > 0,
    'a secret, as a string or bytes',
  ],
};
const LOAD_RULES: OptionRules = { ...DUMP_RULES, trusted: BOOLEAN };

/**
 * Serialises a value as JSON text, including its functions with the variables that they use, its
 * classes and their private state. Built-ins and the exports of packages are stored by name.
 *
 * The text is not encrypted: it shows your source, and every value that the functions use.
 *
 * @throws `CANNOT_PICKLE` if part of the value would not behave the same after loading, such as a
 *   promise or a socket. The error's `path` leads to that part.
 * @throws `INVALID_PICKLE` if the text would exceed 268 million characters.
 * @throws `INVALID_OPTION` for an unknown option or an empty key, and `INVALID_ARGUMENT` for a
 *   `key` that is present but `undefined`.
 * @throws `UNSUPPORTED_RUNTIME` if the value holds a function and Node's inspector is not
 *   available.
 * @example
 * const key = 'a long random secret';
 * const add = (a: number) => (b: number) => a + b;
 * const text = dumps(add(1), { key });
 * const addOne = await loads<(b: number) => number>(text, { key });
 * addOne(10); // 11
 */
export function dumps(value: unknown, options: DumpOptions = {}): string {
  const { key } = checkOptions('dumps', options, DUMP_RULES);
  // A key from an unset environment variable must not silently give an unsigned text.
  if (key === undefined && 'key' in options)
    throw invalidArgument('The key of dumps', key, 'a secret, or leave the option out');
  return writeEnvelope(encodeGraph(value, false), key);
}

/**
 * Rebuilds the value from text that `dumps` returned, in this or any other process.
 *
 * **Loading runs the code in the text, with all the rights of your process.** Pass the `key` that
 * signed it, or `trusted: true` for text that nobody else could have written.
 *
 * @typeParam Value The type that you expect. It is not checked.
 * @throws `UNTRUSTED_PICKLE` if neither option is given, or the text is not signed with `key`.
 * @throws `INVALID_PICKLE` if the text is truncated, altered, too large or of a newer format.
 * @throws `MISSING_MODULE` if the value needs a package or built-in that is not available here.
 * @throws `INVALID_ARGUMENT` or `INVALID_OPTION` if `text` is not a string, or an option is wrong.
 * @example
 * const text = dumps(new Map([['double', (n: number) => n * 2]]));
 * const tasks = await loads<Map<string, (n: number) => number>>(text, { trusted: true });
 * tasks.get('double')?.(4); // 8
 */
export async function loads<Value = unknown>(text: string, options: LoadOptions): Promise<Value> {
  if (typeof text !== 'string') throw invalidArgument('loads', text, 'the text that dumps gave');
  const { key, trusted } = checkOptions('loads', options ?? {}, LOAD_RULES);
  if (key === undefined && trusted !== true) {
    const remedy =
      'Pass the { key } that dumps was given, or { trusted: true } for text that nobody else could write';
    throw new WhereamiError('UNTRUSTED_PICKLE', 'Loading runs the code in the text', remedy);
  }
  const [value] = await decodeGraph(readEnvelope(text, key));
  return value as Value;
}
