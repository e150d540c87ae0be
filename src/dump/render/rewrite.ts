// Replaces the frames in a log, and leaves every other character.
import { displayPath } from '../../print/paths.js';
import { escapeLine } from '../../print/text.js';
import { memoize } from '../../shared/cache.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { findFrames, type FoundFrame } from '../parse/formats.js';
import {
  stripMarkup,
  COLOR_CODE,
  MAXIMUM_STRING_DEPTH,
  findQuotedStrings,
  isStructuredRecord,
  type UnescapedText,
  unescapeString,
} from '../parse/unescape.js';
import { MAXIMUM_LINE_LENGTH } from '../parse/scanner.js';
import type { FramePlace } from '../trace.js';

/** A frame, and where it stands in the outermost text. */
export interface FrameMatch {
  readonly start: number;
  readonly end: number;
  readonly found: FoundFrame;
  /** The frame without its layers. */
  readonly text: string;
  readonly escape: (text: string) => string;
}

/** A line and a column that are not a time of day, perhaps with colour codes between them. */
// oxlint-disable-next-line no-control-regex -- colour codes start with one
const CANDIDATE = /:(?<!(?:^|[\s[T"'(,:])\d\d?:)\d+:\d|:(?:\x1b|\\+u001[bB])\[|\.[cm]?js:\d/g;

/** The frames in a text of whole lines. Lines that can hold no position are never looked at. */
export function locateFrames(text: string, depth = 0): FrameMatch[] {
  const spots: FrameMatch[] = [];
  const candidate = new RegExp(CANDIDATE);
  const lineEnd = /[\n\r]|$/g;
  for (let match = candidate.exec(text); match; match = candidate.exec(text)) {
    let start = match.index;
    while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
    lineEnd.lastIndex = match.index;
    const end = (candidate.lastIndex = lineEnd.exec(text)!.index);
    if (end - start > MAXIMUM_LINE_LENGTH) continue;
    for (const spot of locateInLine(text.slice(start, end), depth))
      spots.push(toRawOffsets(spot, { text }, start));
  }
  return spots;
}

function locateInLine(line: string, depth: number): FrameMatch[] {
  const strings = depth < MAXIMUM_STRING_DEPTH && /["']/.test(line) ? findQuotedStrings(line) : [];
  const within = (layer: UnescapedText, offset: number): FrameMatch[] =>
    locateFrames(layer.text, depth + 1).map((spot) => toRawOffsets(spot, layer, offset));
  if (isStructuredRecord(line, strings)) {
    return strings.flatMap(({ start, end }) =>
      within(unescapeString(line.slice(start, end), line[start - 1]!), start),
    );
  }
  // Under more strings than are taken off, new text could not be spelled right.
  if (depth >= MAXIMUM_STRING_DEPTH) return [];
  const clean = stripMarkup(line);
  if (clean.text !== line) return within(clean, 0);
  return findFrames(line).map((found) => {
    const { start, end } = found;
    return { start, end, found, text: line.slice(start, end), escape: (text) => text };
  });
}

function toRawOffsets(
  spot: FrameMatch,
  { rawStart: starts, rawEnd: ends, escape: spell }: UnescapedText,
  offset: number,
): FrameMatch {
  return {
    found: spot.found,
    text: spot.text,
    start: offset + (starts ? starts(spot.start) : spot.start),
    end: offset + (ends ? ends(spot.end - 1) : spot.end),
    escape: spell ? (text) => spell(spot.escape(text)) : spot.escape,
  };
}

/** `encode` puts new text into the form that `text` has. */
export function replaceFrames(
  text: string,
  spots: readonly FrameMatch[],
  originalOf: (frame: TextFrame) => FramePlace | null,
  encode: (text: string) => string,
): string {
  let result = '';
  let offset = 0;
  for (const spot of spots) {
    const original = originalOf(spot.found.frame);
    if (!original) continue;
    // Colours that the frame switched on or off stay switched.
    const colors = text.slice(spot.start, spot.end).match(COLORS)?.join('') ?? '';
    result +=
      text.slice(offset, spot.start) +
      encode(spot.escape(escapeLine(frameText(spot, original)))) +
      colors;
    offset = spot.end;
  }
  return result + text.slice(offset);
}

const COLORS = new RegExp(`${COLOR_CODE.source}|\\\\+u001[bB]\\[[\\d;]{0,64}m`, 'g');

const originalLocationText = memoize(({ file, line, column }: FramePlace): string =>
  [displayPath(file ?? '<unknown>'), line, column].filter((part) => part !== null).join(':'),
);

function frameText({ text, found: { frame, style } }: FrameMatch, original: FramePlace): string {
  const place = originalLocationText(original);
  if (frame.evaluated)
    return text.replace(`${frame.file}:${frame.line}:${frame.column}`, () => place);
  const name = original.function ?? frame.function;
  if (style !== 'at') return style === 'bare' ? place : `${name ?? ''}@${place}`;
  const start = /^at\s+async\s/.test(text) ? 'at async' : 'at';
  return name === null ? `${start} ${place}` : `${start} ${name} (${place})`;
}
