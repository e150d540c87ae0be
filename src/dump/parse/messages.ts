// Decides which of the lines before a trace's first frame are the error's message.

import { copyString } from '../../shared/cache.js';

export interface LogLine {
  readonly text: string;
  /** The line had a prefix such as a time stamp, which suggests that it starts a new log record. */
  readonly hasPrefix: boolean;
}

export const MAXIMUM_MESSAGE_LINES = 60;

const ERROR_HEADER =
  /(?:^|[\s[])(?:[\w$.]{0,80}(?:Error|Exception)|Invariant Violation)(?: \[\w+\])?(?::|\s*$)|^\s*(?:error:|Uncaught\b|\[?cause\]?:|[Cc]aused by:)/;
const MESSAGE_LABEL =
  /^(?:(?:error: )?Uncaught (?:\(in promise\) )?|\[?cause\]?: ?|[Cc]aused by: ?)/;

/** Whether a line looks like the first line of an error, such as `TypeError: …` or `Caused by: …`. */
export function isErrorHeader(text: string): boolean {
  return ERROR_HEADER.test(text.slice(0, 400));
}

export function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/**
 * The index of the message's first line, or `lines.length` if there is no message. `frame` is the
 * line of the first frame, and `expectsMessage` says that its engine starts a stack with the message.
 * In `['starting', 'Error: a', 'details']`, the message starts at index 1.
 */
export function messageStart(
  lines: readonly LogLine[],
  frame: LogLine,
  expectsMessage: boolean,
): number {
  const last = lines.findLastIndex(({ text }) => text.trim() !== '');
  if (last < 0) return lines.length;
  // Firefox and Safari put no message in a stack, so the line before counts only if it looks like one.
  if (!expectsMessage) return isErrorHeader(lines[last]!.text) ? last : lines.length;
  for (let index = last; index >= 0; index--) {
    const { text, hasPrefix } = lines[index]!;
    if (isErrorHeader(text)) return index;
    if (hasPrefix && !frame.hasPrefix) return index;
  }
  return last;
}

/** Joins a message's lines, without their common indentation or a label such as `Caused by:`. */
export function messageText(lines: readonly LogLine[]): string | null {
  const indent = indentOf(lines[0]?.text ?? '');
  const text = lines
    .map((line) => line.text.slice(Math.min(indent, indentOf(line.text))).trimEnd())
    .join('\n');
  return copyString(text.trim().replace(MESSAGE_LABEL, '')) || null;
}
