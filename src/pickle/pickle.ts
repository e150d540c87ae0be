import { types } from 'node:util';
import { invalidArgument, WhereamiError } from '../shared/errors.js';
import { BOOLEAN, checkOptions, type OptionRules } from '../shared/options.js';
import { decode } from './decoder.js';
import { encode } from './encoder.js';
import { seal, unseal } from './envelope.js';
import type { DumpOptions, LoadOptions } from './options.js';

const DUMP_RULES: OptionRules = {
  key: [
    (value) => (typeof value === 'string' || types.isUint8Array(value)) && value.length > 0,
    'a secret, as a string or bytes',
  ],
};
const LOAD_RULES: OptionRules = { ...DUMP_RULES, trusted: BOOLEAN };

/** A value, with the functions and classes in it, as text. Throws where it would not behave the same. */
export function dumps(value: unknown, options: DumpOptions = {}): string {
  const { key } = checkOptions('dumps', options, DUMP_RULES);
  // As from an environment variable that is not set.
  if (key === undefined && 'key' in options)
    throw invalidArgument('The key of dumps', key, 'a secret, or leave the option out');
  return seal(encode(value, false), key);
}

/** The value of a text from `dumps`. This runs the code in it. */
export async function loads<Value = unknown>(text: string, options: LoadOptions): Promise<Value> {
  if (typeof text !== 'string') throw invalidArgument('loads', text, 'the text that dumps gave');
  const { key, trusted } = checkOptions('loads', options ?? {}, LOAD_RULES);
  if (key === undefined && trusted !== true) {
    const remedy =
      'Pass the { key } that dumps was given, or { trusted: true } for text that nobody else could write';
    throw new WhereamiError('UNTRUSTED_PICKLE', 'Loading runs the code in the text', remedy);
  }
  const [value] = await decode(unseal(text, key));
  return value as Value;
}
