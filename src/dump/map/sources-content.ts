// Most of a large map is the text of its sources, of which a trace needs few. This cuts them out of
// the JSON before it is parsed, and decodes each when it is first read.

export interface SplitMap {
  /** The map's JSON, with an empty `sourcesContent`. */
  readonly json: string;
  readonly contents: readonly (string | null)[];
}

const KEY = '"sourcesContent"';
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** How many bytes of white space and punctuation may stand between two strings. */
const MAXIMUM_GAP = 200;

/** Returns `undefined` for anything but a plain UTF-8 map with a list of strings, such as an index map. */
export function splitSourcesContent(bytes: Buffer): SplitMap | undefined {
  const matchAt = (pattern: RegExp, offset: number): string | undefined =>
    pattern.exec(bytes.toString('latin1', offset, offset + MAXIMUM_GAP))?.[0];
  const key = bytes.indexOf(KEY);
  const opening = key < 0 ? undefined : matchAt(/^\s*:\s*\[\s*/, key + KEY.length);
  if (opening === undefined) return undefined;
  const first = key + KEY.length + opening.length;
  const contents: (string | null)[] = [];
  for (let start = first; ;) {
    const end = bytes[start] === QUOTE ? endOfString(bytes, start) : undefined;
    if (end !== undefined) defineLazily(contents, bytes.subarray(start, end));
    else if (matchAt(/^null/, start)) contents.push(null);
    else return undefined;
    const after = end ?? start + 'null'.length;
    const separator = matchAt(/^\s*(?:,\s*|(?=\]))/, after);
    if (separator === undefined) return undefined;
    start = after + separator.length;
    if (separator.includes(',')) continue;
    const json = bytes.toString('utf8', 0, first) + bytes.toString('utf8', start);
    return /"sections"\s*:/.test(json) ? undefined : { json, contents };
  }
}

/** The offset after a string's closing quote, which has an even number of backslashes before it. */
function endOfString(bytes: Buffer, start: number): number | undefined {
  for (let at = bytes.indexOf(QUOTE, start + 1); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    let backslashes = 0;
    while (bytes[at - 1 - backslashes] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return undefined;
}

function defineLazily(contents: (string | null)[], literal: Buffer): void {
  let text: string | null | undefined;
  const get = (): string | null => (text === undefined ? (text = parseString(literal)) : text);
  Object.defineProperty(contents, contents.length, { get, enumerable: true });
}

/** A damaged string counts as a source that the map lacks. */
function parseString(literal: Buffer): string | null {
  try {
    return JSON.parse(literal.toString()) as string;
  } catch {
    return null;
  }
}
