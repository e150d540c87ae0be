// Finds the strings of a structured log record, such as a line of JSON, which may hold a trace.

/** The place of a frame in any format, with or without its column. */
export const FILE_AND_LINE = /[:@]\d+:\d|\.[cm]?[jt]sx?(?:\?\S{0,200})?:\d/;

export interface QuotedString {
  /** The offsets of the string's content, without its quotes. */
  readonly start: number;
  readonly end: number;
  /** The key whose value is this string, or is an array that holds it. */
  readonly key: string;
  readonly inArray: boolean;
}

/**
 * The string values of a line that is JSON, a line of indented JSON, logfmt, or an object as Node
 * prints it. A quotation character in the middle of a sentence doesn't start a string.
 *
 * For example, `{"msg":"boom","stack":["at f"]}` gives `boom` with the key `msg`, and `at f` with
 * the key `stack` and `inArray` set.
 */
export function findQuotedStrings(text: string): QuotedString[] {
  if (!/["'`]/.test(text)) return [];
  const found: QuotedString[] = [];
  const opening = /(?<=^\s{0,200}|[{[,:=]\s{0,4})["'`]|[[\]]/g;
  let key = '';
  let inArray = false;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const { index, 0: character } = match;
    if (character === '[' || character === ']') {
      inArray = character === '[';
      continue;
    }
    const end = closingQuote(text, index);
    opening.lastIndex = end + 1;
    const isKey = /^\s{0,4}:/.test(text.slice(end + 1, end + 6));
    const bareKey = /(\w{1,40})(?:=|: )$/.exec(text.slice(Math.max(0, index - 42), index))?.[1];
    const newKey = isKey ? text.slice(index + 1, end) : bareKey;
    if (newKey !== undefined) {
      key = newKey;
      inArray = false;
    }
    if (!isKey) found.push({ start: index + 1, end, key, inArray });
  }
  return found;
}

/** The offset of the quote that closes a string, or the line's length if the log has cut it off. */
function closingQuote(text: string, opening: number): number {
  for (let index = opening + 1; index < text.length; index++) {
    if (text[index] === '\\') index++;
    else if (text[index] === text[opening]) return index;
  }
  return text.length;
}

/** Whether a string goes on in the next line. Node prints a long one in pieces joined by `+`. */
export function isContinuedString(text: string): boolean {
  return /^\\n['"`] \+$/.test(text.slice(-5));
}

/** Whether a line's frames, if it has any, are inside its strings instead of in its plain text. */
export function isStructuredRecord(text: string, strings: readonly QuotedString[]): boolean {
  const [first] = strings;
  if (!first) return false;
  if (isContinuedString(text)) return true;
  const head = text.slice(0, first.start - 1);
  if (/\{\s*"|^\s*\[?\s*$|^\s*"[^"]*"\s*:\s*\[?$/.test(head.slice(0, 2000))) return true;
  return strings.some(({ start, end }) => {
    const content = text.slice(start, end);
    const isWholeFrame = /:\d+:\d/.test(content) && /\bat |@/.test(content);
    return isWholeFrame || (content.includes('\\n') && FILE_AND_LINE.test(content));
  });
}
