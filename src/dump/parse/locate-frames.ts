// Finds the exact offsets of the frames in a log, through any escaping, for `--rewrite`.
import { searchPosition } from './colons.js';
import { findFrames, type FoundFrame, POSITION_HINT } from './formats.js';
import { findQuotedStrings, isStructuredRecord } from './records.js';
import type { Span } from './json-tokens.js';
import { MAXIMUM_STRING_DEPTH } from './limits.js';
import { stripMarkup, unescapeCommand, type UnescapedText, unescapeString } from './unescape.js';

const HINTS = new RegExp(POSITION_HINT, 'g');

export interface FrameMatch {
  /** The offsets of the frame in the raw text. */
  readonly start: number;
  readonly end: number;
  readonly found: FoundFrame;
  /** The frame's text, unescaped. */
  readonly text: string;
  /** Escapes a replacement in the way that the frame was escaped. */
  readonly escape: (text: string) => string;
}

/**
 * The frames in a text of whole lines, in order. `depth` counts the times the text was unescaped.
 *
 * In `{"stack":"at f (C:\\a.js:1:2)"}`, the match covers the content of the string, its `text` has
 * a single backslash, and its `escape` doubles the backslashes of a replacement.
 */
export function locateFrames(text: string, depth = 0): FrameMatch[] {
  return candidateLines(text).flatMap(({ start, end }) =>
    locateInLine(text.slice(start, end), depth).map((match) =>
      toRawOffsets(match, { text }, start),
    ),
  );
}

/** The lines that may hold a position, without their line breaks. */
export function candidateLines(text: string): Span[] {
  const lines: Span[] = [];
  for (let end = searchPosition(HINTS, text, 0); end >= 0; end = searchPosition(HINTS, text, end)) {
    let start = end;
    while (start > 0 && !isLineBreak(text.charCodeAt(start - 1))) start--;
    while (end < text.length && !isLineBreak(text.charCodeAt(end))) end++;
    lines.push({ start, end });
  }
  return lines;
}

function isLineBreak(code: number): boolean {
  return code === 0x0a || code === 0x0d;
}

function locateInLine(line: string, depth: number): FrameMatch[] {
  const strings = depth < MAXIMUM_STRING_DEPTH ? findQuotedStrings(line) : [];
  const locateIn = (unescaped: UnescapedText, offset: number): FrameMatch[] =>
    locateFrames(unescaped.text, depth + 1).map((match) => toRawOffsets(match, unescaped, offset));
  const command = depth < MAXIMUM_STRING_DEPTH ? unescapeCommand(line) : undefined;
  if (command) return locateIn(command, command.start);
  if (isStructuredRecord(line, strings)) {
    return strings.flatMap(({ start, end }) =>
      locateIn(unescapeString(line.slice(start, end), line[start - 1]!), start),
    );
  }
  // The line may still be inside more strings, and a replacement would then be escaped too little.
  if (depth >= MAXIMUM_STRING_DEPTH) return [];
  const plain = stripMarkup(line);
  if (plain.text !== line) return locateIn(plain, 0);
  return findFrames(line).map((found) => {
    const { start, end } = found;
    return { start, end, found, text: line.slice(start, end), escape: (text) => text };
  });
}

/** Converts a match in unescaped text to one in the raw text, where that text starts at `offset`. */
function toRawOffsets(
  match: FrameMatch,
  { rawStart, rawEnd, escape }: UnescapedText,
  offset: number,
): FrameMatch {
  return {
    found: match.found,
    text: match.text,
    start: offset + (rawStart ? rawStart(match.start) : match.start),
    end: offset + (rawEnd ? rawEnd(match.end - 1) : match.end),
    escape: escape ? (text) => escape(match.escape(text)) : match.escape,
  };
}
