// Finds the frames in one line of text, among whatever else stands on it.
import { BoundedCache, copyString } from '../../shared/cache.js';
import { parseAtSignFrame, parseFrame, type TextFrame } from '../../stack/parse-frame.js';

export interface FoundFrame {
  readonly start: number;
  readonly end: number;
  readonly frame: TextFrame;
  /** `at f (place)`, `f@place`, or the place alone. */
  readonly style: 'at' | '@' | 'bare';
}

const MAXIMUM_FRAME_LENGTH = 4096;

/** After white space, a prefix's last mark, or a line break that a logger has spelled out. */
const AT_KEYWORD = /(?<=^|[\s>|:\]"']|\\[nt]|#01[12])(?<!\(eval |\(address )at\s/g;
const END_OF_LOCATION =
  /:(?:\d{1,15}(?::\d{1,15})?|0x[\da-f]{1,16})>?(?:\)|(?=$|[\s,;"'\]}]|\\[nr]|#01[25]))|\((?:native|<anonymous>|index \d+|unknown(?: location)?)\)/;
const END_OF_EVAL = /\), [^()]*?:\d+:\d+\)/;
const AT_SIGN_END =
  /(?::\d{1,15}(?::\d{1,15})?|:0x[\da-f]{1,16}|\[(?:native|wasm) code\])(?=$|[\s,;"']|\\[nr])/g;
/** Names of several words that Firefox and Safari give. */
const NAME_START = /(?:(?:global|module|eval|promise|[gs]et|set\w+) )?(?:"[^"]{0,200}"|\S)*$/;
const PATH_START = /^at\s+(?:async\s+)?(?:[/\\.]|[a-z]:[\\/]|[a-z-]+:\/\/)/i;

export function findFrames(text: string): FoundFrame[] {
  const found = text.includes('at') ? findAtFrames(text) : [];
  if (found.length > 0) return found;
  return text.includes('@')
    ? orElse(findAtSignFrames(text), () => findBareFrame(text))
    : findBareFrame(text);
}

/** Whether a line is the first part of a frame that a mail program has wrapped. */
export function isWrappedFrameStart(text: string): boolean {
  return (
    text.length < 400 &&
    /^\s*at(?:\s+(?:async|new))?(?:\s+\S+(?: \[as\b[^(]*)?(?:\s*\(.*)?)?\s*$/.test(text)
  );
}

export function endsInsideLocation(text: string): boolean {
  return text.includes('(') || PATH_START.test(text.trimStart());
}

function orElse<Item>(items: Item[], others: () => Item[]): Item[] {
  return items.length > 0 ? items : others();
}

function findAtFrames(text: string): FoundFrame[] {
  const starts = [...text.matchAll(AT_KEYWORD)].map(({ index }) => index);
  const found: FoundFrame[] = [];
  for (const [index, start] of starts.entries()) {
    if (start < (found.at(-1)?.end ?? 0)) continue;
    const until = (next: number): string =>
      text.slice(start, Math.min(starts[next] ?? Infinity, start + MAXIMUM_FRAME_LENGTH));
    const first = until(index + 1);
    // A folder's name may hold the word too.
    const frame =
      readAtFrame(first, start) ??
      (endsInsideLocation(first) ? readAtFrame(until(index + 2), start) : undefined);
    if (frame) found.push(frame);
  }
  const [only] = found;
  return found.length === 1 && isProse(text, only!) ? [] : found;
}

function readAtFrame(segment: string, start: number): FoundFrame | undefined {
  const ending =
    (segment.includes('(eval at ') ? END_OF_EVAL.exec(segment) : null) ??
    END_OF_LOCATION.exec(segment);
  const end = ending
    ? ending.index + ending[0].length
    : /^at (?:<anonymous>|unknown)(?=\s*$)/.exec(segment)?.[0].length;
  const frame = end === undefined ? undefined : parseCached(segment.slice(0, end));
  return frame && { start, end: start + end!, frame, style: 'at' };
}

/** A log repeats its frames. */
const parsedFrames = new BoundedCache<string, TextFrame>(20_000);

function parseCached(part: string): TextFrame | undefined {
  const known = parsedFrames.get(part);
  if (known) return known;
  const text = copyString(part);
  const frame = parseFrame(text);
  return frame && (frame.file === null || hasPlausibleFile(frame, frame.function !== null))
    ? parsedFrames.set(text, frame)
    : undefined;
}

/** As in `Unexpected token at /app/a.js:3:4`: a place that a sentence mentions. */
function isProse(text: string, { start, end, frame }: FoundFrame): boolean {
  const isWhole = frame.column !== null && text[end - 1] === ')';
  return !isWhole && /[a-z][a-z,.)'"] $/.test(text.slice(Math.max(0, start - 3), start));
}

/** Not a time of day, and not a host with its port. */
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

function readAtSignFrame(segment: string, offset: number): FoundFrame | undefined {
  const last = segment.lastIndexOf('@');
  if (last < 0) return undefined;
  // A browser's console copies a frame as `name @ place`.
  const nameEnd = segment[last - 1] === ' ' && segment[last + 1] === ' ' ? last - 1 : last;
  const window = Math.max(0, nameEnd - 300);
  const start = window + NAME_START.exec(segment.slice(window, nameEnd))!.index;
  const text = segment.slice(start);
  const separator = text.replace(/\["[^"]*"\]/g, (key) => '_'.repeat(key.length)).indexOf('@');
  if (/^(?:[/\\]|\w+:[/\\])/.test(text.slice(0, separator))) return undefined;
  const frame = parseAtSignFrame(copyString(text), separator);
  // As in `user@db.internal:5432:1`, a host has dots too.
  const isScript =
    frame.file === null || /[\\/]|\.(?:[cm]?[jt]sx?|\w*bundle|html|vue)\b/.test(frame.file);
  if (!isScript || (frame.file !== null && !hasPlausibleFile(frame, false))) return undefined;
  return { start: offset + start, end: offset + segment.length, frame, style: '@' };
}

/** Safari's frame of an anonymous function: nothing but a place, after any prefix. */
function findBareFrame(text: string): FoundFrame[] {
  const trimmed = text.trimEnd();
  const start = Math.max(trimmed.lastIndexOf(' '), trimmed.lastIndexOf('\t')) + 1;
  const place = trimmed.slice(start).replace(/^\((.*)\)$/, '$1');
  if (place.length > MAXIMUM_FRAME_LENGTH || !/:\d{1,15}:\d{1,15}$/.test(place)) return [];
  if (
    /[a-z,]:?\s*$/.test(trimmed.slice(Math.max(0, start - 4), start)) ||
    /["'=]/.test(place.split('?')[0]!)
  )
    return [];
  const frame = parseAtSignFrame(copyString(place), -1);
  const first = trimmed.indexOf(place, start);
  return hasPlausibleFile(frame, false)
    ? [{ start: first, end: first + place.length, frame, style: 'bare' }]
    : [];
}
