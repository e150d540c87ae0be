// Reads the error of a failed test in TAP, where `node --test` prints it as fields of a YAML block.
import { copyString } from '../../shared/cache.js';
import { indentOf, type LogLine } from './messages.js';

export const TAP_STACK = /^\s+stack: \|-?$/;

export interface TapError {
  readonly message: string | null;
  /** The index of the first line after `stack: |-`. */
  readonly framesStart: number;
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

/** Gives `undefined` unless the lines end inside a `stack:` field. */
export function readTapError(lines: readonly LogLine[]): TapError | undefined {
  const stack = lines.findLastIndex(({ text }) => TAP_STACK.test(text));
  if (stack < 0) return undefined;
  const indent = indentOf(lines[stack]!.text);
  if (lines.slice(stack + 1).some(({ text }) => indentOf(text) <= indent)) return undefined;
  const texts = lines.slice(0, stack).map(({ text }) => text);
  const margin = ' '.repeat(indent);
  const block = texts.slice(texts.lastIndexOf(`${margin}---`) + 1);
  const message = [fieldOf(block, `${margin}name: `), fieldOf(block, `${margin}error: `)]
    .filter(Boolean)
    .join(': ');
  return { message: copyString(message) || null, framesStart: stack + 1 };
}

/** A field's value is a string in quotes, or `|-` and then lines that are indented further. */
function fieldOf(block: readonly string[], key: string): string | undefined {
  const index = block.findIndex((text) => text.startsWith(key));
  if (index < 0) return undefined;
  const value = block[index]!.slice(key.length);
  if (!/^\|-?$/.test(value)) {
    const quoted = /^(["'`])(.*)\1$/.exec(value)?.[2];
    return quoted?.replace(/\\([\\'"`ntr])/g, (_, escaped) => ESCAPES[escaped] ?? escaped) ?? value;
  }
  const inner = indentOf(key) + 2;
  const rest = block.slice(index + 1);
  const end = rest.findIndex((text) => text.trim() !== '' && indentOf(text) < inner);
  return rest
    .slice(0, end < 0 ? undefined : end)
    .map((text) => text.slice(inner))
    .join('\n')
    .trim();
}
