// Finds where the frames of a line start and end, among any other text. The formats in formats.ts
// choose one of these searches, and read what it finds.
import type { TextFrame } from '../../stack/parse-frame.js';

export interface FrameSpan {
  /** The offsets of the frame's text in its line. */
  readonly start: number;
  readonly end: number;
  readonly frame: TextFrame;
}

/** Reads a text that should be exactly one frame, or gives `undefined` if it is none. */
export type ReadFrame = (text: string) => TextFrame | undefined;
export type FindSpans = (line: string, read: ReadFrame) => FrameSpan[];

export const MAXIMUM_FRAME_LENGTH = 4096;

/** The word `at` after white space, the punctuation that ends a prefix, or an escaped line break. */
const AT_KEYWORD = /at(?<=(?:^|[\s>|:\]"']|\\[nt]|#01[12])at)(?<!\(eval at|\(address at)\s/g;
const END_OF_LOCATION =
  /:(?:\d{1,15}(?::\d{1,15})?|0x[\da-f]{1,16})>?(?:\)|(?=$|[\s,;"'\]}]|\\[nr]|#01[25]))|\((?:native|<anonymous>|index \d+|unknown(?: location)?)\)|@ (?:<anonymous>|native|\[native code\]|index \d+)(?=\s|$)/;
const END_OF_EVAL = /\), [^()]*?:\d+:\d+\)/;
/** A frame that fills the rest of its line, and has at most a script's name for its place. */
const WITHOUT_POSITION =
  /^at (?:<anonymous>|unknown|(?:async |new )?\S+ \([^()]*\.[cm]?[jt]sx?\))(?=\s*$)/;
const AT_SIGN_END =
  /(?::\d{1,15}(?::\d{1,15})?|:0x[\da-f]{1,16}|\[(?:native|wasm) code\])(?=$|[\s,;"']|\\[nr])/g;
/** The name before an `@`. Firefox and Safari give some names of two words, such as `global code`. */
const NAME_START =
  /(?:(?:global|module|eval|promise|new|[gs]et|set\w+) )?(?:"[^"]{0,200}"|\S)*(?: \[as [^\]]{1,80}\])?$/;
const FRAME_ENDING = /(?:\)|:\d+|@-1)$/;
const PATH_START = /^at\s+(?:async\s+)?(?:[/\\.]|[a-z]:[\\/]|[a-z-]+:\/\/)/i;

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

/**
 * A search for one frame that ends its line. The pattern must end in `$`, and its match is the
 * frame, which ends in a position or a parenthesis.
 * It sees only the end of a long line, and its repetitions should be bounded.
 */
export function atLineEnd(pattern: RegExp): FindSpans {
  return (line, read) => {
    const end = line.trimEnd().length;
    if (!FRAME_ENDING.test(line.slice(Math.max(0, end - 17), end))) return [];
    const offset = Math.max(0, end - MAXIMUM_FRAME_LENGTH);
    const match = pattern.exec(line.slice(offset, end));
    const frame = match && read(match[0]);
    return frame ? [{ start: offset + match.index, end, frame }] : [];
  };
}

/** Finds the frames that start with the word `at`. */
export function findAtSpans(line: string, read: ReadFrame): FrameSpan[] {
  const starts: number[] = [];
  for (let match = AT_KEYWORD.exec(line); match; match = AT_KEYWORD.exec(line))
    starts.push(match.index);
  const found: FrameSpan[] = [];
  for (let index = 0; index < starts.length; index++) {
    const start = starts[index]!;
    if (start < (found.at(-1)?.end ?? 0)) continue;
    const limit = Math.min(line.length, start + MAXIMUM_FRAME_LENGTH);
    const first = line.slice(start, Math.min(starts[index + 1] ?? limit, limit));
    let span = readAtSpan(first, start, read);
    // The next `at` may be part of a path, as in `/srv/look at this/a.js`.
    if (!span && endsInsideLocation(first))
      span = readAtSpan(
        line.slice(start, Math.min(starts[index + 2] ?? limit, limit)),
        start,
        read,
      );
    if (span) found.push(span);
  }
  return isProse(line, found) ? [] : found;
}

/** Reads the frame at the beginning of `text`, which is the rest of a line from offset `start`. */
function readAtSpan(text: string, start: number, read: ReadFrame): FrameSpan | undefined {
  const length = atFrameLength(text);
  if (length === undefined) return undefined;
  const frame = read(text.slice(0, length));
  return frame && { start, end: start + length, frame };
}

function atFrameLength(text: string): number | undefined {
  const evalEnding = text.includes('(eval at ') ? END_OF_EVAL.exec(text) : null;
  const ending = evalEnding ?? END_OF_LOCATION.exec(text);
  if (ending) return ending.index + ending[0].length;
  return WITHOUT_POSITION.exec(text)?.[0].length;
}

/**
 * Whether a sentence only mentions its locations, as `Unexpected token at /app/a.js:3:4` does, and as
 * this package does in `→ price(n = 2) at shop.ts:10`.
 */
function isProse(line: string, spans: readonly FrameSpan[]): boolean {
  const last = spans.at(-1);
  if (!last) return false;
  const { start, end, frame } = last;
  if (frame.column !== null && line[end - 1] === ')') return false;
  const before = line.slice(Math.max(0, start - 3), start);
  if (spans.length === 1 && /[a-z][a-z,.)'"] $/.test(before)) return true;
  return (
    /[^\s>|:\]] $/.test(before) &&
    frame.function === null &&
    spans.every((span) => span.frame.line !== null && span.frame.column === null)
  );
}

/** Finds the frames that have an `@` between their name and their location. */
export function findAtSignSpans(line: string, read: ReadFrame): FrameSpan[] {
  const found: FrameSpan[] = [];
  let from = 0;
  for (const { index, 0: ending } of line.matchAll(AT_SIGN_END)) {
    const end = index + ending.length;
    const offset = Math.max(from, end - MAXIMUM_FRAME_LENGTH);
    from = end;
    const start = atSignFrameStart(line.slice(offset, end));
    if (start === undefined) continue;
    const frame = read(line.slice(offset + start, end));
    if (frame) found.push({ start: offset + start, end, frame });
  }
  return found;
}

/**
 * Where the frame at the end of `text` starts. In `INFO run@https://x.test/@lib/a.js:1:2`, the last
 * `@` leads back to the start of the word, `run`.
 */
function atSignFrameStart(text: string): number | undefined {
  const last = text.lastIndexOf('@');
  if (last < 0) return undefined;
  // Chrome's console copies a frame as `name @ location`.
  const spaced = Math.max(text.lastIndexOf(' @ '), text.lastIndexOf('\t@\t'));
  const nameEnd = spaced >= 0 && !/\s/.test(text.slice(spaced + 3, last)) ? spaced : last;
  const searchFrom = Math.max(0, nameEnd - 300);
  return searchFrom + NAME_START.exec(text.slice(searchFrom, nameEnd))!.index;
}

/** Finds a location that stands alone at the end of a line, perhaps in parentheses. */
export function findLocationSpan(line: string, read: ReadFrame): FrameSpan[] {
  const trimmed = line.trimEnd();
  if (!FRAME_ENDING.test(trimmed.slice(-17))) return [];
  const wordStart = Math.max(trimmed.lastIndexOf(' '), trimmed.lastIndexOf('\t')) + 1;
  const location = trimmed.slice(wordStart).replace(/^\((.*)\)$/, '$1');
  if (location.length > MAXIMUM_FRAME_LENGTH || !/:\d{1,15}:\d{1,15}$/.test(location)) return [];
  if (
    /[a-z,]:?\s*$/.test(trimmed.slice(Math.max(0, wordStart - 4), wordStart)) ||
    /["'=]/.test(location.split('?')[0]!)
  )
    return [];
  const start = trimmed.indexOf(location, wordStart);
  const frame = read(location);
  return frame ? [{ start, end: start + location.length, frame }] : [];
}
