// Decides what a line without a readable frame is, when it stands next to frames: a frame without a
// place, a source excerpt, or the start of something else.
import { FORMATS, type FrameFormat } from './format-table.js';
import { findFrames } from './formats.js';
import { indentOf, isErrorHeader, type LogLine } from './messages.js';
import { TAP_STACK } from './tap.js';

/** How the frames of a stack are printed. */
export interface StackLayout {
  readonly format: FrameFormat;
  readonly indent: number;
  readonly hasPrefix: boolean;
}

/** At most this many lines in a row that look like no frame are taken to be inside a stack. */
export const MAXIMUM_UNKNOWN_LINES = 3;

/** A line inside a stack that stands for no call, such as `... 4 lines matching`. */
const STACK_NOTE = /^\s*(?:\.\.\. \d+ (?:lines? matching|more)|-{4,}$)/;
/** Safari's frames of evaluated and native code, and the labels of Chrome's and Firefox's async parts. */
const ENGINE_LABEL =
  /^(?:\[native code\]|(?:eval|global|module) code|\S+ \(async\)|await in \S+|Promise\.\w+|\(Async: .*\))$/;
const KEYWORD_FRAME = /^(?:at\s+\S|in [\w$.]+(?:\(\S*\))?(?: \(.*\))?$|❯ \S)/;
const FUNCTION_NAME = /^(?:\(anonymous function\)|(?:async |new )?[\w$<][\w$.<>/*]*)$/;
/** `Name: text`, a name alone as `console.trace` prints it, a record, or a test runner's title. */
const MESSAGE_START =
  /^(?:[^\s:]+(?: [^\s:]+){0,3}: |Trace$|[{"]|[●✖✔✕×⎯#]|\d+\) |(?:not )?ok \d|FAIL )/;
/** A level, a time or a word of failure shows a log's own line, which may introduce the next stack. */
const LOG_ENTRY =
  /\b(?:ERROR|FATAL|WARN(?:ING)?|INFO|DEBUG|[Ee]rror|[Ff]ail(?:ed|ure)|FAILED|[Ee]xception)\b|\d:\d\d:\d\d/;
const STACK_TITLE = /\bstack(?: ?trace)?:?$/i;
/** Node calls a program from these frames, so nothing follows them but `async` frames. */
const STACK_BOTTOM = /^node:internal\/(?:main\/|timers|process\/task_queues)/;

export function isStackNote(text: string): boolean {
  return STACK_NOTE.test(text);
}

/** Whether a line has the look of the frames beside it, so that it is one even at a stack's edge. */
export function looksLikeFrame({ text }: LogLine, { format, indent }: StackLayout): boolean {
  const trimmed = text.trim();
  if (trimmed === '') return false;
  if (ENGINE_LABEL.test(trimmed)) return true;
  const ownIndent = indentOf(text);
  if (KEYWORD_FRAME.test(trimmed))
    return (
      format.followsMessage === true && (ownIndent === indent || (ownIndent > indent && indent > 0))
    );
  if (ownIndent !== indent || isErrorHeader(text)) return false;
  if (format.marker === '@') return /^[^\s@]*(?: code)? ?@(?![\w.-]+\.[a-z]+$)/.test(trimmed);
  if (indent < 2 && !text.startsWith('\t')) return false;
  return (
    /:\d+(?::\d+)?\)?$/.test(trimmed) || (!format.followsMessage && FUNCTION_NAME.test(trimmed))
  );
}

/** Whether a line directly before a stack's first readable frame is a frame, and not the message. */
export function isLeadingFrame(line: LogLine, layout: StackLayout): boolean {
  if (looksLikeFrame(line, layout)) return true;
  return (
    indentOf(line.text) === layout.indent && findFrames(line.text)[0]?.format === layout.format
  );
}

/** Whether a line after a frame would be part of the stack, if another frame came next. */
export function mayBeInsideStack(line: LogLine, layout: StackLayout): boolean {
  const { text, hasPrefix } = line;
  if (looksLikeFrame(line, layout)) return true;
  if (text.trim() === '' || (hasPrefix && !layout.hasPrefix)) return false;
  if (layout.indent > 0 && indentOf(text) >= layout.indent)
    return !isErrorHeader(text) && !/^\s*Cause:$/.test(text);
  // Locations alone are as likely to be a list of findings as a stack.
  if (layout.format === FORMATS.location && layout.indent === 0) return false;
  return !isErrorHeader(text) && !MESSAGE_START.test(text.trimStart()) && !LOG_ENTRY.test(text);
}

/** Whether these lines lead up to a stack, so that an ambiguous frame after them is a real one. */
export function announcesStack(lines: readonly LogLine[], layout: StackLayout): boolean {
  const before = lines.findLast((line) => !looksLikeFrame(line, layout))?.text ?? '';
  return (
    isErrorHeader(before) ||
    STACK_TITLE.test(before) ||
    findFrames(lines.at(-1)?.text ?? '')[0]?.format === layout.format ||
    lines.some(({ text }) => TAP_STACK.test(text))
  );
}

export function isStackBottom(file: string | null): boolean {
  return file !== null && STACK_BOTTOM.test(file);
}
