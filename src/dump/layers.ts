// A trace may stand under layers: colour codes, HTML, and strings inside strings. Each layer is
// taken off with a way back, so that a frame can be replaced in the outermost text.

export interface Layer {
  readonly text: string;
  /** The offsets, in the text above, at which the character at an index starts and ends. */
  readonly starts?: (index: number) => number;
  readonly ends?: (index: number) => number;
  /** Spells new text as the text above would. */
  readonly spell?: (text: string) => string;
}

export interface Quoted {
  /** Of the content, without the quotes. */
  readonly start: number;
  readonly end: number;
  /** The key that it is the value of, or of whose array it is an element. */
  readonly key: string;
  readonly inArray: boolean;
}

export const DEEPEST_STRING = 8;

// oxlint-disable-next-line no-control-regex -- these are what it takes off
export const COLOR_CODE = /\x1b\[[\d;?]{0,64}[A-Za-z]|\x1b\][^\x07\x1b]{0,2048}(?:\x07|\x1b\\)/g;
const NOISE = new RegExp(
  `${COLOR_CODE.source}|[\\u200b-\\u200f\\u2060\\ufeff\\u00ad]|[\\u00a0\\u2002-\\u200a\\u202f\\u3000]|&(?:nbsp|lt|gt|amp|quot|#\\d{2,3}|#x[\\da-fA-F]{2});|<(?:br ?/?|/?(?:pre|code|p|div|span)(?: [^<>]{0,200})?)>`,
  'g',
);
const ENTITIES: Record<string, string> = {
  '&nbsp;': ' ',
  '&lt;': '<',
  '&gt;': '>',
  '&amp;': '&',
  '&quot;': '"',
};
const ESCAPE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^])/g;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** Without colour codes, invisible characters and the markup of a web page. */
export function cleaned(text: string): Layer {
  const layer = replaced(text, NOISE, (noise) => {
    if (noise.startsWith('&#'))
      return String.fromCharCode(Number(`0${noise.slice(2, -1)}`)).replace('\u00a0', ' ');
    if (noise.startsWith('<br')) return '\n';
    return ENTITIES[noise] ?? (/^\s$/.test(noise) && noise !== '\ufeff' ? ' ' : '');
  });
  const isMarkup =
    layer.starts !== undefined && /&(?:nbsp|lt|gt);|<br|<\/(?:pre|code|p|div)>/.test(text);
  return isMarkup
    ? { ...layer, spell: (plain) => plain.replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`) }
    : layer;
}

/** The value of a string, given what stands between its quotes. */
export function unquoted(content: string, quote: string): Layer {
  const layer = replaced(content, ESCAPE, (escape) =>
    escape.length > 2
      ? String.fromCharCode(parseInt(escape.slice(2), 16))
      : (ESCAPED[escape[1]!] ?? escape[1]!),
  );
  return {
    ...layer,
    spell: (plain) => plain.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`),
  };
}

function replaced(text: string, pattern: RegExp, replace: (match: string) => string): Layer {
  const result = text.replace(pattern, replace);
  if (result === text) return { text };
  // Few lines are rewritten, so the way back is worked out only when it is asked for.
  let spans: { starts: number[]; ends: number[] } | undefined;
  const spansOf = (): NonNullable<typeof spans> => {
    if (spans) return spans;
    const found = { starts: [] as number[], ends: [] as number[] };
    let offset = 0;
    const keepUntil = (end: number): void => {
      while (offset < end) found.ends.push((found.starts.push(offset), ++offset));
    };
    for (const { index, 0: match } of text.matchAll(pattern)) {
      keepUntil(index);
      offset += match.length;
      if (replace(match) !== '') found.ends.push((found.starts.push(index), offset));
    }
    keepUntil(text.length);
    return (spans = found);
  };
  return {
    text: result,
    starts: (index) => spansOf().starts[index]!,
    ends: (index) => spansOf().ends[index]!,
  };
}

/**
 * The string values of a line that is JSON, a line of indented JSON, logfmt, or an object as Node
 * prints it, after any prefix. A quote in a sentence starts none.
 */
export function findQuoted(text: string): Quoted[] {
  const found: Quoted[] = [];
  const opening = /(?<=^\s{0,200}|[{[,:=]\s{0,4})["'`]|[[\]]/g;
  let key = '';
  let inArray = false;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const { index, 0: mark } = match;
    if (mark === '[' || mark === ']') {
      inArray = mark === '[';
      continue;
    }
    const end = closingQuote(text, index);
    opening.lastIndex = end + 1;
    const isKey = /^\s{0,4}:/.test(text.slice(end + 1, end + 6));
    const bareKey = /(\w{1,40})(?:=|: )$/.exec(text.slice(Math.max(0, index - 42), index))?.[1];
    if (isKey || bareKey) [key, inArray] = [isKey ? text.slice(index + 1, end) : bareKey!, false];
    if (!isKey) found.push({ start: index + 1, end, key, inArray });
  }
  return found;
}

/** The end of the line, for a string that a log has cut off. */
function closingQuote(text: string, opening: number): number {
  for (let index = opening + 1; index < text.length; index++) {
    if (text[index] === '\\') index++;
    else if (text[index] === text[opening]) return index;
  }
  return text.length;
}

/** Node prints a long string one line at a time, joined by `+`. */
export function isPieceOfString(text: string): boolean {
  return /^\\n['"`] \+$/.test(text.slice(-5));
}

/** Whether a line's frames, if it has any, stand inside its strings and not on the line itself. */
export function isRecord(text: string, strings: readonly Quoted[]): boolean {
  const [first] = strings;
  if (!first) return false;
  if (isPieceOfString(text)) return true;
  const head = text.slice(0, first.start - 1);
  if (/\{\s*"|^\s*\[?\s*$|^\s*"[^"]*"\s*:\s*\[?$/.test(head.slice(0, 2000))) return true;
  return strings.some(
    ({ start, end }) =>
      /:\d+:\d/.test(text.slice(start, end)) && /\bat |@/.test(text.slice(start, end)),
  );
}
