// Finds the frames of one line, in any format of format-table.ts, and writes them back for `--rewrite`.
import { BoundedCache, copyString } from '../../shared/cache.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { FORMATS, type FrameFormat } from './format-table.js';
import type { FrameSpan, ReadFrame } from './frame-spans.js';

export interface FoundFrame extends FrameSpan {
  readonly format: FrameFormat;
}

/**
 * `--rewrite` searches only the lines that match this. It matches `:line:column` unless that is a
 * time of day, `@line:column`, a colon before a colour code, and a script's extension before a line.
 */
export const POSITION_HINT =
  // oxlint-disable-next-line no-control-regex -- a colour code starts with a control character
  /:(?<!(?:^|[\s[T"'(,:])\d\d?:)\d+:\d|:(?<=@\d{1,15}:)\d|:(?:\x1b|\\+u001[bB])\[|\.[cm]?js:\d/;

/** Every frame has a line number, which is no part of a time of day, or one of the words that stand in for a place. */
const FRAME_HINT =
  /:\d(?<!(?:^|[\s[T])\d\d:(?:\d\d:)?\d)|native|<anonymous>|unknown|index \d|wasm code|@-1|[jt]sx?\)|\(created by /;
const CACHED_FRAMES = 20_000;

const SEARCHES = Object.values<FrameFormat>(FORMATS).map((format) => ({
  format,
  read: withCache(format.read),
}));

/** The frames in one line, among any other text. */
export function findFrames(text: string): FoundFrame[] {
  if (!FRAME_HINT.test(text)) return [];
  for (const { format, read } of SEARCHES) {
    if (!text.includes(format.marker)) continue;
    const spans = format.find(text, read);
    if (spans.length > 0)
      return spans.map(({ start, end, frame }) => ({ start, end, frame, format }));
  }
  return [];
}

/** The text that replaces a frame, in the same format. `text` is the frame as the log has it. */
export function formatFrame(
  { frame, format }: FoundFrame,
  text: string,
  name: string | null,
  location: string,
): string {
  return frame.evaluated
    ? withEvalOrigin(frame, text, name, location)
    : format.write(name, location, text);
}

/**
 * Replaces only the place where evaluated code was created, and the name of the function there:
 * `at eval (eval at s (app.js:1:2), <anonymous>:3:4)` keeps its `eval` and its `3:4`.
 */
function withEvalOrigin(
  frame: TextFrame,
  text: string,
  name: string | null,
  location: string,
): string {
  const { file, line, column } = frame;
  if (column === null) {
    const origin = location.replace(/:(\d+)(?::\d+)?$/, ' line $1');
    return text.replace(`${file} line ${line}`, () => origin);
  }
  const place = ` (${file}:${line}:${column})`;
  const placeStart = text.lastIndexOf(place);
  if (placeStart < 0) return text;
  const nameStart = text.lastIndexOf('eval at ', placeStart) + 'eval at '.length;
  // Where the original has no name, the caller passes that of the evaluated function instead.
  const isCreatorKnown = name !== null && name !== frame.function;
  const creator = isCreatorKnown ? name : text.slice(nameStart, placeStart);
  return `${text.slice(0, nameStart)}${creator} (${location})${text.slice(placeStart + place.length)}`;
}

/** A log repeats the same frames many times, so each text is read once. */
function withCache(read: ReadFrame): ReadFrame {
  const frames = new BoundedCache<string, TextFrame>(CACHED_FRAMES);
  return (part) => {
    const known = frames.get(part);
    if (known) return known;
    const text = copyString(part);
    const frame = read(text);
    return frame && frames.set(text, frame);
  };
}
