// The formats in which engines print a stack frame: how each is found in a line of a log, and how
// `--rewrite` writes it back. To add a format:
//   1. Write a function that finds its frames in one line, and call it from `findFrames`.
//   2. Add its name to `FrameFormat`, and its case to `formatFrame`.
//   3. If its positions don't look like `:line:column`, add their pattern to `POSITION_HINT`.
// What a logger puts in front of each line is not part of a format: see line-prefixes.ts.
import { BoundedCache, copyString } from '../../shared/cache.js';
import { parseAtSignFrame, parseFrame, type TextFrame } from '../../stack/parse-frame.js';

/** `at name (location)` as in V8, `name@location` as in Firefox, or a location alone as in Safari. */
export type FrameFormat = 'at' | '@' | 'bare';

export interface FoundFrame {
  /** The offsets of the frame's text in its line. */
  readonly start: number;
  readonly end: number;
  readonly frame: TextFrame;
  readonly format: FrameFormat;
}

/**
 * `--rewrite` searches only the lines that match this. It matches `:line:column` unless that is a
 * time of day, a colon before a colour code, and a script's extension before a line number.
 */
export const POSITION_HINT =
  // oxlint-disable-next-line no-control-regex -- a colour code starts with a control character
  /:(?<!(?:^|[\s[T"'(,:])\d\d?:)\d+:\d|:(?:\x1b|\\+u001[bB])\[|\.[cm]?js:\d/;

const MAXIMUM_FRAME_LENGTH = 4096;

/** The word `at` after white space, the punctuation that ends a prefix, or an escaped line break. */
const AT_KEYWORD = /(?<=^|[\s>|:\]"']|\\[nt]|#01[12])(?<!\(eval |\(address )at\s/g;
const END_OF_LOCATION =
  /:(?:\d{1,15}(?::\d{1,15})?|0x[\da-f]{1,16})>?(?:\)|(?=$|[\s,;"'\]}]|\\[nr]|#01[25]))|\((?:native|<anonymous>|index \d+|unknown(?: location)?)\)/;
const END_OF_EVAL = /\), [^()]*?:\d+:\d+\)/;
const AT_SIGN_END =
  /(?::\d{1,15}(?::\d{1,15})?|:0x[\da-f]{1,16}|\[(?:native|wasm) code\])(?=$|[\s,;"']|\\[nr])/g;
/** The name before an `@`. Firefox and Safari give some names of two words, such as `global code`. */
const NAME_START = /(?:(?:global|module|eval|promise|[gs]et|set\w+) )?(?:"[^"]{0,200}"|\S)*$/;
const PATH_START = /^at\s+(?:async\s+)?(?:[/\\.]|[a-z]:[\\/]|[a-z-]+:\/\/)/i;

/** The frames in one line, among any other text. The first format that finds a frame wins. */
export function findFrames(text: string): FoundFrame[] {
  let found = text.includes('at') ? findAtFrames(text) : [];
  if (found.length === 0 && text.includes('@')) found = findAtSignFrames(text);
  if (found.length === 0) found = findBareFrame(text);
  return found;
}

/** The text that replaces a frame, in the same format. `text` is the frame as the log has it. */
export function formatFrame(
  { frame, format }: FoundFrame,
  text: string,
  name: string | null,
  location: string,
): string {
  if (frame.evaluated)
    return text.replace(`${frame.file}:${frame.line}:${frame.column}`, () => location);
  switch (format) {
    case 'at': {
      const keyword = /^at\s+async\s/.test(text) ? 'at async' : 'at';
      return name === null ? `${keyword} ${location}` : `${keyword} ${name} (${location})`;
    }
    case '@':
      return `${name ?? ''}@${location}`;
    case 'bare':
      return location;
  }
}

/** Whether a line is the first part of a frame that a mail program has wrapped. */
export function isWrappedFrameStart(text: string): boolean {
  return (
    text.length < 400 &&
    /^\s*at(?:\s+(?:async|new))?(?:\s+\S+(?: \[as\b[^(]*)?(?:\s*\(.*)?)?\s*$/.test(text)
  );
}

/** Whether the first part of an `at` frame goes past the function's name, into its file. */
export function endsInsideLocation(text: string): boolean {
  return text.includes('(') || PATH_START.test(text.trimStart());
}

function findAtFrames(text: string): FoundFrame[] {
  const starts = [...text.matchAll(AT_KEYWORD)].map(({ index }) => index);
  const found: FoundFrame[] = [];
  for (const [index, start] of starts.entries()) {
    if (start < (found.at(-1)?.end ?? 0)) continue;
    const textUpTo = (next: number): string =>
      text.slice(start, Math.min(starts[next] ?? Infinity, start + MAXIMUM_FRAME_LENGTH));
    const first = textUpTo(index + 1);
    // The next `at` may be part of a path, as in `/srv/look at this/a.js`.
    const frame =
      readAtFrame(first, start) ??
      (endsInsideLocation(first) ? readAtFrame(textUpTo(index + 2), start) : undefined);
    if (frame) found.push(frame);
  }
  const [only] = found;
  return found.length === 1 && isProse(text, only!) ? [] : found;
}

/** Reads the frame at the beginning of `text`, which is the rest of a line from offset `start`. */
function readAtFrame(text: string, start: number): FoundFrame | undefined {
  const length = atFrameLength(text);
  if (length === undefined) return undefined;
  const frame = parseCached(text.slice(0, length));
  return frame && { start, end: start + length, frame, format: 'at' };
}

function atFrameLength(text: string): number | undefined {
  const evalEnding = text.includes('(eval at ') ? END_OF_EVAL.exec(text) : null;
  const ending = evalEnding ?? END_OF_LOCATION.exec(text);
  if (ending) return ending.index + ending[0].length;
  return /^at (?:<anonymous>|unknown)(?=\s*$)/.exec(text)?.[0].length;
}

/** A log repeats the same frames many times, so each text is parsed once. */
const parsedFrames = new BoundedCache<string, TextFrame>(20_000);

function parseCached(part: string): TextFrame | undefined {
  const known = parsedFrames.get(part);
  if (known) return known;
  const text = copyString(part);
  const frame = parseFrame(text);
  if (!frame) return undefined;
  if (frame.file !== null && !hasPlausibleFile(frame, frame.function !== null)) return undefined;
  return parsedFrames.set(text, frame);
}

/** Whether a sentence only mentions the location, as `Unexpected token at /app/a.js:3:4` does. */
function isProse(text: string, { start, end, frame }: FoundFrame): boolean {
  const isCompleteFrame = frame.column !== null && text[end - 1] === ')';
  return !isCompleteFrame && /[a-z][a-z,.)'"] $/.test(text.slice(Math.max(0, start - 3), start));
}

/** Rules out what only looks like `file:line`: a time such as `10:15:30`, or a host and its port. */
function hasPlausibleFile({ file, line, column }: TextFrame, isNamed: boolean): boolean {
  if (file === null || /(?:^|[\sT:])\d\d?$/.test(file)) return false;
  if (column === null && line !== null)
    return /\.[a-z]\w*(?:\?\S*)?$/i.test(file) && /\.[cm]?[jt]sx?\b|[^/]\/[^/]|\\/.test(file);
  return (
    isNamed || /[\\/]|\.[a-z]|^(?:repl|native|node:|ext:|bun:|<anonymous>|\[\w+\]|REPL)/.test(file)
  );
}

function findAtSignFrames(text: string): FoundFrame[] {
  const found: FoundFrame[] = [];
  let from = 0;
  for (const { index, 0: ending } of text.matchAll(AT_SIGN_END)) {
    const end = index + ending.length;
    const offset = Math.max(from, end - MAXIMUM_FRAME_LENGTH);
    const frame = readAtSignFrame(text.slice(offset, end), offset);
    if (frame) found.push(frame);
    from = end;
  }
  return found;
}

/**
 * Reads the frame at the end of `linePart`, which starts at `offset` in its line. In
 * `INFO run@https://x.test/@lib/a.js:1:2`, the last `@` leads back to the start of the word, `run`,
 * and the first `@` after that separates the name from the location.
 */
function readAtSignFrame(linePart: string, offset: number): FoundFrame | undefined {
  const last = linePart.lastIndexOf('@');
  if (last < 0) return undefined;
  // A browser's console copies a frame as `name @ location`.
  const nameEnd = linePart[last - 1] === ' ' && linePart[last + 1] === ' ' ? last - 1 : last;
  const searchFrom = Math.max(0, nameEnd - 300);
  const start = searchFrom + NAME_START.exec(linePart.slice(searchFrom, nameEnd))!.index;
  const text = linePart.slice(start);
  // An `@` in a quoted key, as in `obj["@id"]@a.js:1:2`, belongs to the name.
  const separator = text.replace(/\["[^"]*"\]/g, (key) => '_'.repeat(key.length)).indexOf('@');
  if (/^(?:[/\\]|\w+:[/\\])/.test(text.slice(0, separator))) return undefined;
  const frame = parseAtSignFrame(copyString(text), separator);
  // A dot is not enough to make a script's name, because `user@db.internal:5432:1` has one too.
  const isScript =
    frame.file === null || /[\\/]|\.(?:[cm]?[jt]sx?|\w*bundle|html|vue)\b/.test(frame.file);
  if (!isScript || (frame.file !== null && !hasPlausibleFile(frame, false))) return undefined;
  return { start: offset + start, end: offset + linePart.length, frame, format: '@' };
}

/** Safari prints the frame of an anonymous function as a location alone, which ends the line. */
function findBareFrame(text: string): FoundFrame[] {
  const trimmed = text.trimEnd();
  const start = Math.max(trimmed.lastIndexOf(' '), trimmed.lastIndexOf('\t')) + 1;
  const location = trimmed.slice(start).replace(/^\((.*)\)$/, '$1');
  if (location.length > MAXIMUM_FRAME_LENGTH || !/:\d{1,15}:\d{1,15}$/.test(location)) return [];
  if (
    /[a-z,]:?\s*$/.test(trimmed.slice(Math.max(0, start - 4), start)) ||
    /["'=]/.test(location.split('?')[0]!)
  )
    return [];
  const frame = parseAtSignFrame(copyString(location), -1);
  const first = trimmed.indexOf(location, start);
  return hasPlausibleFile(frame, false)
    ? [{ start: first, end: first + location.length, frame, format: 'bare' }]
    : [];
}
