// Removes the escaping that can hide a trace: colour codes, HTML, and the backslashes of a quoted
// string. The result remembers its offsets in the raw text, so that `--rewrite` can edit that text.

/** The three functions are absent where they would change nothing. */
export interface UnescapedText {
  readonly text: string;
  /** The offset in the raw text at which the character `text[index]` starts. */
  readonly rawStart?: (index: number) => number;
  /** The offset in the raw text at which the character `text[index]` ends. */
  readonly rawEnd?: (index: number) => number;
  /** Escapes new text in the way that the raw text is escaped. */
  readonly escape?: (text: string) => string;
}

interface RawOffsets {
  readonly starts: number[];
  readonly ends: number[];
}

// oxlint-disable-next-line no-control-regex -- a colour code starts with a control character
export const COLOR_CODE = /\x1b\[[\d;?]{0,64}[A-Za-z]|\x1b\][^\x07\x1b]{0,2048}(?:\x07|\x1b\\)/g;
/** A joiner is invisible only after ASCII. Elsewhere it shapes a word or an emoji. */
const MARKUP = new RegExp(
  `${COLOR_CODE.source}|(?<![^ -~])[\\u200c\\u200d]|[\\u200b\\u200e\\u200f\\u2060\\ufeff\\u00ad]|[\\u00a0\\u2002-\\u200a\\u202f\\u3000]|&(?:nbsp|lt|gt|amp|quot|#\\d{2,3}|#x[\\da-fA-F]{2});|<(?:br ?/?|/?(?:pre|code|p|div|span)(?: [^<>]{0,200})?)>`,
  'g',
);
const HTML_ENTITIES: Record<string, string> = {
  '&nbsp;': ' ',
  '&lt;': '<',
  '&gt;': '>',
  '&amp;': '&',
  '&quot;': '"',
};
const WORKFLOW_COMMAND =
  /^[^"]{0,200}?(?<![^\s\ufeff])::(?:error|warning|notice|debug)(?: .{0,2000}?)?::/;
const ESCAPE_SEQUENCE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^])/g;
const ESCAPED_CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** Removes colour codes, invisible characters and HTML tags, and decodes HTML entities. */
export function stripMarkup(text: string): UnescapedText {
  const unescaped = replaceWithOffsets(text, MARKUP, (markup) => {
    if (markup.startsWith('&#'))
      return String.fromCharCode(Number(`0${markup.slice(2, -1)}`)).replace('\u00a0', ' ');
    if (markup.startsWith('<br')) return '\n';
    return HTML_ENTITIES[markup] ?? (/^\s$/.test(markup) && markup !== '\ufeff' ? ' ' : '');
  });
  const isHtml =
    unescaped.rawStart !== undefined && /&(?:nbsp|lt|gt);|<br|<\/(?:pre|code|p|div)>/.test(text);
  return isHtml
    ? {
        ...unescaped,
        escape: (plain) => plain.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`),
      }
    : unescaped;
}

/** The value of a string literal, given the text between its quotes. */
export function unescapeString(content: string, quote: string): UnescapedText {
  const unescaped = replaceWithOffsets(content, ESCAPE_SEQUENCE, (escape) =>
    escape.length > 2
      ? String.fromCharCode(parseInt(escape.slice(2), 16))
      : (ESCAPED_CHARACTERS[escape[1]!] ?? escape[1]!),
  );
  return {
    ...unescaped,
    escape: (plain) => plain.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`),
  };
}

/**
 * The message of a GitHub Actions command such as `::error file=a.js::boom%0A  at f`, with the offset
 * at which it starts. Returns `undefined` if the line holds no such command.
 */
export function unescapeCommand(line: string): (UnescapedText & { start: number }) | undefined {
  const command = line.includes('::') ? WORKFLOW_COMMAND.exec(line) : null;
  if (!command) return undefined;
  const start = command.index + command[0].length;
  return {
    ...replaceWithOffsets(line.slice(start), /%(?:0A|0D|25)/gi, (code) => decodeURIComponent(code)),
    escape: (plain) => plain.replaceAll('%', '%25'),
    start,
  };
}

/** Like `text.replace`, where each match becomes one character or none. */
function replaceWithOffsets(
  text: string,
  pattern: RegExp,
  replace: (match: string) => string,
): UnescapedText {
  const result = text.replace(pattern, replace);
  if (result === text) return { text };
  // Few lines are rewritten, so the offsets are computed only on demand.
  let cached: RawOffsets | undefined;
  const offsets = (): RawOffsets => (cached ??= rawOffsets(text, pattern, replace));
  return {
    text: result,
    rawStart: (index) => offsets().starts[index]!,
    rawEnd: (index) => offsets().ends[index]!,
  };
}

/** For example, `a&lt;b` becomes `a<b`, whose characters start at 0, 1 and 5 and end at 1, 5 and 6. */
function rawOffsets(text: string, pattern: RegExp, replace: (match: string) => string): RawOffsets {
  const starts: number[] = [];
  const ends: number[] = [];
  let offset = 0;
  const addUnchangedUpTo = (end: number): void => {
    for (; offset < end; offset++) {
      starts.push(offset);
      ends.push(offset + 1);
    }
  };
  for (const { index, 0: match } of text.matchAll(pattern)) {
    addUnchangedUpTo(index);
    offset += match.length;
    if (replace(match) === '') continue;
    starts.push(index);
    ends.push(offset);
  }
  addUnchangedUpTo(text.length);
  return { starts, ends };
}
