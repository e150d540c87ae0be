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
/** A line of source as Vitest, Jest, Playwright and Bun show it, or the carets under such a line. */
const SOURCE_EXCERPT = /^\s*(?:(?:> *)?\d+ ?\|(?: |$)|\| *\^+ *$|\^+ *$)/;
/** The title of a failed test in Jest, whose message follows. */
const TEST_TITLE = /^\s*● /;
const ERROR_NAME = /(?<=^|\s)(?:[\w$]{0,80}(?:Error|Exception)|Invariant Violation)(?: \[\w+\])?: /;
/** What marks the text before an error's name as a logger's: a level, a time, a tag or a location. */
const LOGGER_MARK =
  /\b(?:ERROR|FATAL|WARN(?:ING)?|INFO|DEBUG)\b|\d:\d\d:\d\d|^\[[^\]]+\] $|\bUncaught (?:\(in promise\) )?$|Unhandled Promise Rejection: $/;
const LEVEL_AND_CONTEXT = /^.{0,100}?\d:\d\d:\d\d.{0,20}?\b(?:ERROR|FATAL|WARN) \[\w+\] /;
/** Android wraps the message of a React Native error in that of a Java exception. */
const ANDROID_WRAPPER = /^.{0,100}?\.JavascriptException: ([^]+?)(?:,? stack:)?$/;
const MESSAGE_LABEL =
  /^(?:(?:error: )?Uncaught (?:\(in promise\) )?|\[?cause\]?: ?|[Cc]aused by: ?)/;

/** Whether a line looks like the first line of an error, such as `TypeError: …` or `Caused by: …`. */
export function isErrorHeader(text: string): boolean {
  return ERROR_HEADER.test(text.slice(0, 400));
}

export function isSourceExcerpt(text: string): boolean {
  return SOURCE_EXCERPT.test(text);
}

export function isBlank({ text }: LogLine): boolean {
  return text.trim() === '';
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
  if (!expectsMessage && !lines[last]!.text.endsWith(' stack:'))
    return isErrorHeader(lines[last]!.text) ? last : lines.length;
  for (let index = last; index >= 0; index--) {
    const { text, hasPrefix } = lines[index]!;
    if (isErrorHeader(text)) return index;
    if ((TEST_TITLE.test(text) || text.trim() === 'Cause:') && index < last)
      return lines.findIndex((line, after) => after > index && line.text.trim() !== '');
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
  return copyString(withoutLoggerText(text.trim().replace(MESSAGE_LABEL, ''))) || null;
}

/** For example, `4242 - 3:04:05 AM ERROR [Handler] TypeError: a` gives `TypeError: a`. */
function withoutLoggerText(message: string): string {
  const wrapped = ANDROID_WRAPPER.exec(message)?.[1];
  if (wrapped !== undefined) return wrapped;
  const firstLine = message.slice(0, 400).split('\n', 1)[0]!;
  const nameStart = firstLine.search(ERROR_NAME);
  if (nameStart < 0) return message.replace(LEVEL_AND_CONTEXT, '');
  return LOGGER_MARK.test(firstLine.slice(0, nameStart)) ? message.slice(nameStart) : message;
}

/** The lines without the source excerpt at their end, which a test runner puts before the frames. */
export function withoutExcerpt(lines: readonly LogLine[]): readonly LogLine[] {
  const end = lines.findLastIndex(({ text }) => text.trim() !== '' && !isSourceExcerpt(text)) + 1;
  return lines.slice(end).some(({ text }) => text.includes('|')) ? lines.slice(0, end) : lines;
}
