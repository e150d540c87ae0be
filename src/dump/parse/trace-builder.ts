// Groups the lines of one log stream into errors, each with its message and its frames.
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Trace } from '../trace.js';
import { ErrorTree, isCauseHeader } from './error-tree.js';
import { FORMATS, unplacedFrame } from './format-table.js';
import { findFrames, type FoundFrame } from './formats.js';
import { isWrappedFrameStart } from './frame-spans.js';
import { stripSimilarPrefix } from './line-prefixes.js';
import {
  indentOf,
  isBlank,
  isErrorHeader,
  isSourceExcerpt,
  type LogLine,
  MAXIMUM_MESSAGE_LINES,
  messageStart,
  messageText,
  withoutExcerpt,
} from './messages.js';
import {
  announcesStack,
  isLeadingFrame,
  isStackBottom,
  isStackNote,
  looksLikeFrame,
  MAXIMUM_UNKNOWN_LINES,
  mayBeInsideStack,
  type StackLayout,
} from './stack-lines.js';
import { completeThrowingFrame, dropExcerptCaption, joinWrappedFrame } from './stack-repairs.js';
import { readTapError } from './tap.js';

export type TextTrace = Trace<TextFrame>;

/** Beyond this, the rest becomes a separate trace. */
const MAXIMUM_FRAMES = 10_000;

/** A line break and indentation that a logger has escaped, as `\n` or syslog's `#012`. */
const ESCAPED_LINE_BREAK = /(?:(?:\\[nrt]|#01[125]) {0,16}){1,4}$/;

export class TraceBuilder {
  readonly #tree: ErrorTree;
  /** The lines since the last frame. */
  #lines: LogLine[] = [];
  /** How the latest frame was printed. */
  #layout: StackLayout = { format: FORMATS.v8, indent: 0, hasPrefix: false };
  /** A source excerpt has come since the latest frame. */
  #isAfterExcerpt = false;
  /** The text in front of the latest frame, which is taken to be a logger's prefix. */
  #prefix = '';
  /** Two frames of this error were on adjacent lines, so a blank line ends its stack. */
  #isSingleSpaced = false;

  constructor(emit: (trace: TextTrace) => void) {
    this.#tree = new ErrorTree(emit);
  }

  push(line: LogLine): void {
    const { text } = line;
    const found = findFrames(text);
    const previous = found[0]?.format.followsMessage ? undefined : this.#lines.at(-1);
    const joined = previous && joinWrappedFrame(previous.text, text);
    if (joined !== undefined) {
      this.#lines.pop();
      return this.push({ ...line, text: joined });
    }
    if (found.length === 0 || this.#isOnlyText(text, found[0]!))
      return this.pushNonFrame({ ...line, text: stripSimilarPrefix(text, this.#prefix) });
    const lead = text.slice(0, found[0]!.start).replace(ESCAPED_LINE_BREAK, ' ');
    // If a whole trace is on one line, the text before its first frame is the message, not a prefix.
    const isOneLineTrace =
      lead.trim() !== '' && (isErrorHeader(lead) || (found.length > 1 && !this.#tree.frames));
    if (isOneLineTrace) this.pushNonFrame({ ...line, text: lead });
    else this.#prefix = lead.trim();
    const indent = isOneLineTrace ? 0 : this.#indentAfterPrefix(lead);
    for (const frame of found) this.#pushFrame(frame, line, indent);
    if (/^\s*\{\s*$/.test(text.slice(found.at(-1)!.end))) this.#tree.openProperties();
  }

  /** Emits the trace in progress, but keeps the lines that may be the next one's message. */
  flush(): void {
    this.#takeFollowingFrames();
    this.#tree.flush();
  }

  #indentAfterPrefix(lead: string): number {
    const spaces = lead.length - lead.trimEnd().length;
    // One space belongs to the prefix, and is removed with it from the lines that hold no frame.
    return this.#prefix === '' ? spaces : Math.max(0, spaces - 1);
  }

  /** Whether what was found is in a source excerpt, or is ambiguous and has no trace around it. */
  #isOnlyText(text: string, { start, end, format }: FoundFrame): boolean {
    if (isSourceExcerpt(text) && !/\|\s*$/.test(text.slice(0, start))) return true;
    if (!format.ambiguous?.test(text.slice(start, end))) return false;
    if (this.#tree.frames && this.#lines.every((line) => mayBeInsideStack(line, this.#layout)))
      return false;
    return !announcesStack(this.#lines, { format, indent: indentOf(text), hasPrefix: false });
  }

  #pushFrame(found: FoundFrame, line: LogLine, indent: number): void {
    const layout = { format: found.format, indent, hasPrefix: line.hasPrefix };
    if (this.#lines.length > 0) this.#takeLinesBetween(found.frame, layout);
    if (this.#isAfterExcerpt && this.#lines.every(isBlank)) dropExcerptCaption(this.#tree.frames);
    const hasGap = this.#lines.length > 0;
    const isInterrupted = !this.#lines.every(isBlank) || (hasGap && this.#isSingleSpaced);
    if (indent >= this.#layout.indent || !this.#tree.resumeAggregate(indent, this.#lines)) {
      if (!this.#tree.frames || isInterrupted || this.#tree.frameCount >= MAXIMUM_FRAMES)
        this.#startError(line, layout);
      else if (!hasGap) this.#isSingleSpaced = true;
    }
    const endsConsoleStack =
      this.#layout.format === FORMATS.firefoxConsole && found.format === FORMATS.location;
    if (!endsConsoleStack || !completeThrowingFrame(this.#tree.frames!, found.frame))
      this.#tree.addFrame(found.frame);
    this.#layout = layout;
    this.#isAfterExcerpt = false;
    this.#lines = [];
  }

  /** Adds lines that were held back. One may be a frame that was too ambiguous to count by itself. */
  #addLines(lines: readonly LogLine[]): void {
    for (const { text } of lines)
      this.#tree.addFrame(findFrames(text)[0]?.frame ?? unplacedFrame(text));
  }

  /** Adds the lines directly after the latest frame that look like frames too. */
  #takeFollowingFrames(): void {
    if (!this.#tree.frames) return;
    const end = this.#lines.findIndex((line) => !looksLikeFrame(line, this.#layout));
    this.#addLines(this.#lines.splice(0, end < 0 ? this.#lines.length : end));
  }

  /** Adds the lines between the latest frame and `next`, as far as they are part of the same stack. */
  #takeLinesBetween(next: TextFrame, layout: StackLayout): void {
    this.#takeFollowingFrames();
    const frames = this.#tree.frames;
    if (!frames || this.#lines.length === 0) return;
    const startsAgain = next === frames[0] || isStackBottom(frames.at(-1)?.file ?? null);
    // Where a new stack may well start, a line must be indented like the frames to be one of them.
    const needsIndent = startsAgain || layout.indent !== this.#layout.indent;
    const leastIndent = needsIndent ? Math.max(1, Math.min(layout.indent, this.#layout.indent)) : 0;
    const isInside = (line: LogLine): boolean =>
      mayBeInsideStack(line, this.#layout) && indentOf(line.text) >= leastIndent;
    const isDenoExcerpt =
      layout.indent < this.#layout.indent && this.#tree.awaitsAggregateFrames(this.#lines);
    if (!isDenoExcerpt && this.#lines.every(isInside)) this.#addLines(this.#lines.splice(0));
  }

  /** Starts an error at its first frame, and takes its message from the lines before. */
  #startError(frameLine: LogLine, layout: StackLayout): void {
    const before = this.#lines.splice(0).map((line) => ({
      ...line,
      text: stripSimilarPrefix(line.text, this.#prefix),
    }));
    const tap = readTapError(before);
    const framesStart =
      tap?.framesStart ?? before.findLastIndex((line) => !isLeadingFrame(line, layout)) + 1;
    const lines = withoutExcerpt(before.slice(0, framesStart));
    const start = messageStart(lines, frameLine, layout.format.followsMessage === true);
    // Jest puts its label for a cause on a line of its own.
    const header =
      lines[start - 1]?.text.trim() === 'Cause:' ? 'Cause:' : (lines[start]?.text ?? '');
    if (this.#tree.frameCount >= MAXIMUM_FRAMES) this.flush();
    const message = tap ? tap.message : messageText(lines.slice(start));
    this.#tree.startError(message, header, lines.slice(0, start));
    this.#addLines(before.slice(framesStart));
    this.#isSingleSpaced = false;
  }

  /** Like `push`, for a line that is known to hold no frame. */
  pushNonFrame(line: LogLine): void {
    const { text } = line;
    if (this.#tree.isStarted && isStackNote(text)) return;
    if (this.#tree.frames && isSourceExcerpt(text) && this.#lines.every(isBlank)) {
      this.#isAfterExcerpt = true;
      return;
    }
    if (this.#tree.frames && this.#lines.length >= MAXIMUM_UNKNOWN_LINES)
      this.#takeFollowingFrames();
    if (this.#tree.frames && text.endsWith(' {') && looksLikeFrame(line, this.#layout)) {
      this.#addLines([...this.#lines.splice(0), { ...line, text: text.slice(0, -2) }]);
      return this.#tree.openProperties();
    }
    if (this.#tree.isInsideBrackets && !looksLikeFrame(line, this.#layout)) {
      this.#takeFollowingFrames();
      if (this.#layout.indent > 1 && this.#tree.isCutShortBy(text)) this.flush();
      else if (this.#tree.trackBrackets(text, this.#lines)) return;
    }
    if (this.#lines.push(line) > MAXIMUM_MESSAGE_LINES) this.#lines.shift();
    if (
      this.#tree.isStarted &&
      text.trim() !== '' &&
      !isWrappedFrameStart(text) &&
      !this.#mayContinue()
    )
      this.flush();
  }

  /** Whether the lines since the last frame may still lead to a frame, a cause or a member of this trace. */
  #mayContinue(): boolean {
    if (this.#lines.length >= MAXIMUM_MESSAGE_LINES) return false;
    if (this.#tree.isInsideBrackets || this.#tree.awaitsAggregateFrames(this.#lines)) return true;
    if (this.#tree.frameCount >= MAXIMUM_FRAMES) return false;
    const unknown = this.#lines.filter((line) => !looksLikeFrame(line, this.#layout));
    const isInside = unknown.every((line) => mayBeInsideStack(line, this.#layout));
    if (this.#tree.frames && isInside && unknown.length <= MAXIMUM_UNKNOWN_LINES) return true;
    const first = unknown.find(({ text }) => text.trim() !== '')?.text ?? '';
    return isCauseHeader(first);
  }
}
