// A trace may stand under layers: colour codes, HTML, and strings inside strings. Each layer is
// taken off with a way back, so that a frame can be replaced in the outermost text.

export interface UnescapedText {
  readonly text: string;
  /** The offsets, in the text above, at which the character at an index starts and ends. */
  readonly rawStart?: (index: number) => number;
  readonly rawEnd?: (index: number) => number;
  /** Spells new text as the text above would. */
  readonly escape?: (text: string) => string;
}

export interface QuotedString {
  /** Of the content, without the quotes. */
  readonly start: number;
  readonly end: number;
  /** The key that it is the value of, or of whose array it is an element. */
  readonly key: string;
  readonly inArray: boolean;
}

export const MAXIMUM_STRING_DEPTH = 8;

// oxlint-disable-next-line no-control-regex -- these are what it takes off
export const COLOR_CODE = /\x1b\[[\d;?]{0,64}[A-Za-z]|\x1b\][^\x07\x1b]{0,2048}(?:\x07|\x1b\\)/g;
const MARKUP = new RegExp(
  `${COLOR_CODE.source}|[\\u200b-\\u200f\\u2060\\ufeff\\u00ad]|[\\u00a0\\u2002-\\u200a\\u202f\\u3000]|&(?:nbsp|lt|gt|amp|quot|#\\d{2,3}|#x[\\da-fA-F]{2});|<(?:br ?/?|/?(?:pre|code|p|div|span)(?: [^<>]{0,200})?)>`,
  'g',
);
const HTML_ENTITIES: Record<string, string> = {
  '&nbsp;': ' ',
  '&lt;': '<',
  '&gt;': '>',
  '&amp;': '&',
  '&quot;': '"',
};
const ESCAPE_SEQUENCE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^])/g;
const ESCAPED_CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** Without colour codes, invisible characters and the markup of a web page. */
export function stripMarkup(text: string): UnescapedText {
  const layer = replaceWithOffsets(text, MARKUP, (noise) => {
    if (noise.startsWith('&#'))
      return String.fromCharCode(Number(`0${noise.slice(2, -1)}`)).replace('\u00a0', ' ');
    if (noise.startsWith('<br')) return '\n';
    return HTML_ENTITIES[noise] ?? (/^\s$/.test(noise) && noise !== '\ufeff' ? ' ' : '');
  });
  const isMarkup =
    layer.rawStart !== undefined && /&(?:nbsp|lt|gt);|<br|<\/(?:pre|code|p|div)>/.test(text);
  return isMarkup
    ? { ...layer, escape: (plain) => plain.replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`) }
    : layer;
}

/** The value of a string, given what stands between its quotes. */
export function unescapeString(content: string, quote: string): UnescapedText {
  const layer = replaceWithOffsets(content, ESCAPE_SEQUENCE, (escape) =>
    escape.length > 2
      ? String.fromCharCode(parseInt(escape.slice(2), 16))
      : (ESCAPED_CHARACTERS[escape[1]!] ?? escape[1]!),
  );
  return {
    ...layer,
    escape: (plain) => plain.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`),
  };
}

function replaceWithOffsets(
  text: string,
  pattern: RegExp,
  replace: (match: string) => string,
): UnescapedText {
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
    rawStart: (index) => spansOf().starts[index]!,
    rawEnd: (index) => spansOf().ends[index]!,
  };
}

/**
 * The string values of a line that is JSON, a line of indented JSON, logfmt, or an object as Node
 * prints it, after any prefix. A quote in a sentence starts none.
 */
export function findQuotedStrings(text: string): QuotedString[] {
  const found: QuotedString[] = [];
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
export function isContinuedString(text: string): boolean {
  return /^\\n['"`] \+$/.test(text.slice(-5));
}

/** Whether a line's frames, if it has any, stand inside its strings and not on the line itself. */
export function isStructuredRecord(text: string, strings: readonly QuotedString[]): boolean {
  const [first] = strings;
  if (!first) return false;
  if (isContinuedString(text)) return true;
  const head = text.slice(0, first.start - 1);
  if (/\{\s*"|^\s*\[?\s*$|^\s*"[^"]*"\s*:\s*\[?$/.test(head.slice(0, 2000))) return true;
  return strings.some(
    ({ start, end }) =>
      /:\d+:\d/.test(text.slice(start, end)) && /\bat |@/.test(text.slice(start, end)),
  );
}
