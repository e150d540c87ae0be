// Finds where JSON values start and end in raw text, which `JSON.parse` doesn't tell.
import { MAXIMUM_JSON_DEPTH, MAXIMUM_LINE_LENGTH } from './limits.js';

export interface Span {
  readonly start: number;
  readonly end: number;
}

const SPACE = /[ \t\r\n]*/y;
const BARE_TOKEN = /[{}[\]:,]|-?\d[\d.eE+-]*|true|false|null|NaN|-?Infinity/y;
const STRING_STOP = /["\\\n\r]/g;
/** The length of `-Infinity`. A shorter rest of a text may be the start of a token. */
const LONGEST_WORD = 9;

/** The offset after the quote that closes a string, given an offset inside it. */
export function endOfString(text: string, from: number): number | 'cut' | 'invalid' {
  STRING_STOP.lastIndex = from;
  while (STRING_STOP.test(text)) {
    const stop = text[STRING_STOP.lastIndex - 1];
    if (stop === '"') return STRING_STOP.lastIndex;
    if (stop !== '\\') return 'invalid';
    STRING_STOP.lastIndex++;
  }
  return 'cut';
}

/** The next token. The answer is `cut` if the text ends before the token does. */
export function nextToken(text: string, from: number): Span | 'cut' | 'invalid' {
  SPACE.lastIndex = from;
  SPACE.test(text);
  const start = SPACE.lastIndex;
  if (text[start] === '"') {
    const end = endOfString(text, start + 1);
    return typeof end === 'number' ? { start, end } : end;
  }
  BARE_TOKEN.lastIndex = start;
  if (BARE_TOKEN.test(text)) return { start, end: BARE_TOKEN.lastIndex };
  return text.length - start < LONGEST_WORD && !/[\n\r]/.test(text.slice(start))
    ? 'cut'
    : 'invalid';
}

/** The offset after the object that opens at `start`. One that is past a limit counts as `invalid`. */
export function endOfObject(text: string, start: number): number | 'cut' | 'invalid' {
  let depth = 0;
  for (let offset = start; offset - start <= MAXIMUM_LINE_LENGTH;) {
    const token = nextToken(text, offset);
    if (token === 'cut' && text.length - start > MAXIMUM_LINE_LENGTH) break;
    if (typeof token === 'string') return token;
    const character = text[token.start];
    offset = token.end;
    if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') depth--;
    if (depth > MAXIMUM_JSON_DEPTH) break;
    if (depth === 0 && offset - start <= MAXIMUM_LINE_LENGTH) return offset;
  }
  return 'invalid';
}

/** The object or array that ends a text, after any words without quotes, or `undefined`. */
export function parseRecord(text: string): object | undefined {
  const opening = /^\s*\[\s*[[{"]|\{\s*"|"/.exec(text);
  if (!opening || opening[0] === '"') return undefined;
  const json = text.slice(opening.index).trimEnd().replace(/,$/, '');
  if (!json.endsWith('}') && !json.endsWith(']')) return undefined;
  return (parseJson(json) ?? parseJson(repairJson(json))) as object | undefined;
}

/** Python writes `NaN` and `Infinity`, and a program that joins strings may leave a backslash bare. */
function repairJson(json: string): string {
  return json
    .replace(/\\(?:["\\/bfnrt]|u[\da-fA-F]{4})?/g, (escape) => (escape === '\\' ? '\\\\' : escape))
    .replace(/(?<=":\s?)(?:NaN|-?Infinity)(?=\s?[,}]|[\r\n])/g, 'null');
}

/** Like `JSON.parse`, with `undefined` for text that is no JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
