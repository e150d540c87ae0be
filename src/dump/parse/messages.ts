// Which of the lines before a trace's first frame are its message.

import { copyString } from '../../shared/cache.js';

export interface LogLine {
  readonly text: string;
  /** It began with a prefix of its own, as a new record of a log does. */
  readonly hasPrefix: boolean;
}

export const MAXIMUM_MESSAGE_LINES = 60;

const ERROR_HEADER =
  /(?:^|[\s[])(?:[\w$.]{0,80}(?:Error|Exception)|Invariant Violation)(?: \[\w+\])?(?::|\s*$)|^\s*(?:error:|Uncaught\b|\[?cause\]?:|[Cc]aused by:)/;
const MESSAGE_LABEL =
  /^(?:(?:error: )?Uncaught (?:\(in promise\) )?|\[?cause\]?: ?|[Cc]aused by: ?)/;

export function isErrorHeader(text: string): boolean {
  return ERROR_HEADER.test(text.slice(0, 400));
}

export function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** The index of the message's first line; `lines.length` if there is none. */
export function messageStart(
  lines: readonly LogLine[],
  frame: LogLine,
  hasHeader: boolean,
): number {
  const last = lines.findLastIndex(({ text }) => text.trim() !== '');
  if (last < 0) return lines.length;
  // Firefox and Safari put no message in a stack, so the line before is one only by its look.
  if (!hasHeader) return isErrorHeader(lines[last]!.text) ? last : lines.length;
  for (let index = last; index >= 0; index--) {
    const { text, hasPrefix: stamped } = lines[index]!;
    if (isErrorHeader(text)) return index;
    if (stamped && !frame.hasPrefix) return index;
  }
  return last;
}

export function messageText(lines: readonly LogLine[]): string | null {
  const indent = indentOf(lines[0]?.text ?? '');
  const text = lines
    .map((line) => line.text.slice(Math.min(indent, indentOf(line.text))).trimEnd())
    .join('\n');
  return copyString(text.trim().replace(MESSAGE_LABEL, '')) || null;
}
