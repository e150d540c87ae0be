// Finds the exact offsets of the frames in a log, through any escaping, for `--rewrite`.
import { findFrames, type FoundFrame, POSITION_HINT } from './formats.js';
import { findQuotedStrings, isStructuredRecord } from './records.js';
import { MAXIMUM_LINE_LENGTH, MAXIMUM_STRING_DEPTH } from './limits.js';
import { stripMarkup, unescapeCommand, type UnescapedText, unescapeString } from './unescape.js';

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
  const matches: FrameMatch[] = [];
  const hints = new RegExp(POSITION_HINT, 'g');
  const lineEnd = /[\n\r]|$/g;
  for (let hint = hints.exec(text); hint; hint = hints.exec(text)) {
    let start = hint.index;
    while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
    lineEnd.lastIndex = hint.index;
    const end = lineEnd.exec(text)!.index;
    hints.lastIndex = end;
    if (end - start > MAXIMUM_LINE_LENGTH) continue;
    for (const match of locateInLine(text.slice(start, end), depth))
      matches.push(toRawOffsets(match, { text }, start));
  }
  return matches;
}

function locateInLine(line: string, depth: number): FrameMatch[] {
  const strings = depth < MAXIMUM_STRING_DEPTH && /["']/.test(line) ? findQuotedStrings(line) : [];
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
