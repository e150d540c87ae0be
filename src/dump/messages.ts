// Which of the lines before a trace's first frame are its message.

import { copyString } from '../shared/cache.js';

export interface Line {
  readonly text: string;
  /** It began with a prefix of its own, as a new record of a log does. */
  readonly stamped: boolean;
}

export const LONGEST_MESSAGE_LINES = 60;

const HEADER =
  /(?:^|[\s[])(?:[\w$.]{0,80}(?:Error|Exception)|Invariant Violation)(?: \[\w+\])?(?::|\s*$)|^\s*(?:error:|Uncaught\b|\[?cause\]?:|[Cc]aused by:)/;
const DECORATION = /^(?:(?:error: )?Uncaught (?:\(in promise\) )?|\[?cause\]?: ?|[Cc]aused by: ?)/;

export function isHeader(text: string): boolean {
  return HEADER.test(text.slice(0, 400));
}

export function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** The index of the message's first line; `lines.length` if there is none. */
export function messageStart(lines: readonly Line[], frame: Line, hasHeader: boolean): number {
  const last = lines.findLastIndex(({ text }) => text.trim() !== '');
  if (last < 0) return lines.length;
  // Firefox and Safari put no message in a stack, so the line before is one only by its look.
  if (!hasHeader) return isHeader(lines[last]!.text) ? last : lines.length;
  for (let index = last; index >= 0; index--) {
    const { text, stamped } = lines[index]!;
    if (isHeader(text)) return index;
    if (stamped && !frame.stamped) return index;
  }
  return last;
}

export function messageText(lines: readonly Line[]): string | null {
  const indent = indentOf(lines[0]?.text ?? '');
  const text = lines
    .map((line) => line.text.slice(Math.min(indent, indentOf(line.text))).trimEnd())
    .join('\n');
  return copyString(text.trim().replace(DECORATION, '')) || null;
}
