// Groups the lines of one log stream into traces, and nests causes and aggregated errors in them.
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Trace } from '../trace.js';
import { FORMATS, unplacedFrame } from './format-table.js';
import { findFrames, type FoundFrame } from './formats.js';
import { endsInsideLocation, isWrappedFrameStart } from './frame-spans.js';
import { stripSimilarPrefix } from './line-prefixes.js';
import {
  indentOf,
  isErrorHeader,
  isSourceExcerpt,
  type LogLine,
  MAXIMUM_MESSAGE_LINES,
  messageStart,
  messageText,
  withoutExcerpt,
} from './messages.js';
import {
  isLeadingFrame,
  isStackBottom,
  isStackNote,
  looksLikeFrame,
  MAXIMUM_UNKNOWN_LINES,
  mayBeInsideStack,
  type StackLayout,
} from './stack-lines.js';
import { readTapError, TAP_STACK } from './tap.js';

export type TextTrace = Trace<TextFrame>;

/** Beyond either limit, the rest becomes a separate trace. */
const MAXIMUM_CAUSE_DEPTH = 50;
const MAXIMUM_FRAMES = 10_000;

/** One error in the tree of causes and aggregated errors that is being built. */
interface ErrorNode {
  readonly trace: TextTrace;
  readonly depth: number;
  /** The indentation of the error's message. */
  readonly indent: number;
}

/** A `{` or `[` that is still open in the properties that Node prints after an error's frames. */
interface OpenBracket {
  readonly owner: ErrorNode | undefined;
  readonly holds: 'properties' | 'errors' | 'other';
}

/** A line break and indentation that a logger has escaped, as `\n` or syslog's `#012`. */
const ESCAPED_LINE_BREAK = /(?:(?:\\[nrt]|#01[125]) {0,16}){1,4}$/;
const STACK_TITLE = /\bstack(?: ?trace)?:?$/i;
const CAUSE = /^\s*\[?cause\]?: /;
const CAUSED_BY = /^\s*(?:[Cc]aused by:|Cause:$)/;
/** Deno prints a source excerpt between the members of an AggregateError and its own frames. */
const MAXIMUM_EXCERPT_LINES = 4;

export class TraceBuilder {
  readonly #emit: (trace: TextTrace) => void;
  #root: ErrorNode | undefined;
  /** The error that the next frame belongs to, if nothing else comes first. */
  #current: ErrorNode | undefined;
  /** The latest error, which a `Caused by:` line refers to. */
  #last: ErrorNode | undefined;
  /** The lines since the last frame. */
  #lines: LogLine[] = [];
  #brackets: OpenBracket[] = [];
  /** AggregateErrors that still await their frames, which Deno prints after their members. */
  #aggregates: ErrorNode[] = [];
  /** Errors in properties other than `cause` and `errors`. They are emitted after the root. */
  readonly #unrelatedErrors: TextTrace[] = [];
  #frameCount = 0;
  /** How the latest frame was printed. */
  #layout: StackLayout = { format: FORMATS.v8, indent: 0, hasPrefix: false };
  /** A source excerpt has come since the latest frame. */
  #isAfterExcerpt = false;
  /** The text in front of the latest frame, which is taken to be a logger's prefix. */
  #prefix = '';
  /** Two frames of this error were on adjacent lines, so a blank line ends its stack. */
  #isSingleSpaced = false;

  constructor(emit: (trace: TextTrace) => void) {
    this.#emit = emit;
  }

  push(line: LogLine): void {
    const { text } = line;
    const found = findFrames(text);
    const joined = found[0]?.format.followsMessage ? undefined : this.#joinWrappedFrame(text);
    if (joined !== undefined) return this.push({ ...line, text: joined });
    if (found.length === 0 || this.#isOnlyText(text, found[0]!))
      return this.pushNonFrame({ ...line, text: stripSimilarPrefix(text, this.#prefix) });
    const lead = text.slice(0, found[0]!.start).replace(ESCAPED_LINE_BREAK, ' ');
    // If a whole trace is on one line, the text before its first frame is the message, not a prefix.
    const isOneLineTrace =
      lead.trim() !== '' && (isErrorHeader(lead) || (found.length > 1 && !this.#current));
    if (isOneLineTrace) this.pushNonFrame({ ...line, text: lead });
    else this.#prefix = lead.trim();
    const indent = isOneLineTrace ? 0 : this.#indentAfterPrefix(lead);
    for (const frame of found) this.#pushFrame(frame, line, indent);
    if (/^\s*\{\s*$/.test(text.slice(found.at(-1)!.end))) this.#openProperties();
  }

  #openProperties(): void {
    this.#brackets.push({ owner: this.#current, holds: 'properties' });
    this.#current = undefined;
  }

  /** Emits the trace in progress, but keeps the lines that may be the next one's message. */
  flush(): void {
    this.#takeFollowingFrames();
    if (this.#root) this.#emit(this.#root.trace);
    for (const other of this.#unrelatedErrors.splice(0)) this.#emit(other);
    this.#root = this.#current = this.#last = undefined;
    this.#brackets = [];
    this.#aggregates = [];
    this.#frameCount = 0;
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
    if (this.#current && this.#lines.every((line) => mayBeInsideStack(line, this.#layout)))
      return false;
    const layout = { format, indent: indentOf(text), hasPrefix: false };
    const before = this.#lines.findLast((line) => !looksLikeFrame(line, layout))?.text ?? '';
    const previous = this.#lines.at(-1)?.text ?? '';
    return !(
      isErrorHeader(before) ||
      STACK_TITLE.test(before) ||
      findFrames(previous)[0]?.format === format ||
      this.#lines.some((line) => TAP_STACK.test(line.text))
    );
  }

  /**
   * Rejoins a frame that a mail program has wrapped: `at f (/srv/ap` and then `p.js:1:2)` give
   * `at f (/srv/app.js:1:2)`. Returns `undefined` if this line doesn't continue the one before.
   */
  #joinWrappedFrame(text: string): string | undefined {
    const start = this.#lines.at(-1)?.text;
    if (start === undefined || !isWrappedFrameStart(start) || text.trim() === '') return undefined;
    const separator = endsInsideLocation(start) && !start.endsWith(' ') ? '' : ' ';
    const joined = start.trimEnd() + separator + text.trimStart();
    const isComplete = findFrames(joined)[0]?.format === FORMATS.v8;
    const isStillWrapped =
      separator === '' && isWrappedFrameStart(joined) && !/\s/.test(text.trim());
    if (!isComplete && !isStillWrapped) return undefined;
    this.#lines.pop();
    return joined;
  }

  #pushFrame(found: FoundFrame, line: LogLine, indent: number): void {
    const layout = { format: found.format, indent, hasPrefix: line.hasPrefix };
    if (this.#lines.length > 0) this.#takeLinesBetween(found.frame, layout);
    if (this.#isAfterExcerpt) this.#dropExcerptCaption();
    const hasGap = this.#lines.length > 0;
    const isInterrupted =
      this.#lines.some(({ text }) => text.trim() !== '') || (hasGap && this.#isSingleSpaced);
    const aggregate = this.#resumedAggregate(indent);
    if (aggregate) this.#current = this.#last = aggregate;
    else if (!this.#current || isInterrupted || this.#frameCount >= MAXIMUM_FRAMES)
      this.#startError(line, layout);
    else if (!hasGap) this.#isSingleSpaced = true;
    if (found.format !== FORMATS.location || !this.#completeThrowingFrame(found.frame))
      this.#addFrame(found.frame);
    this.#layout = layout;
    this.#isAfterExcerpt = false;
    this.#lines = [];
  }

  #addFrame(frame: TextFrame): void {
    this.#current!.trace.frames.push(frame);
    this.#frameCount++;
  }

  /** Adds lines that were held back. One may be a frame that was too ambiguous to count by itself. */
  #addLines(lines: readonly LogLine[]): void {
    for (const { text } of lines) this.#addFrame(findFrames(text)[0]?.frame ?? unplacedFrame(text));
  }

  /** Adds the lines directly after the latest frame that look like frames too. */
  #takeFollowingFrames(): void {
    if (!this.#current) return;
    const end = this.#lines.findIndex((line) => !looksLikeFrame(line, this.#layout));
    this.#addLines(this.#lines.splice(0, end < 0 ? this.#lines.length : end));
  }

  /** Adds the lines between the latest frame and `next`, as far as they are part of the same stack. */
  #takeLinesBetween(next: TextFrame, layout: StackLayout): void {
    this.#takeFollowingFrames();
    const frames = this.#current?.trace.frames;
    if (!frames || this.#lines.length === 0) return;
    const startsAgain = next === frames[0] || isStackBottom(frames.at(-1)?.file ?? null);
    const isInside = (line: LogLine): boolean =>
      mayBeInsideStack(line, this.#layout) &&
      (!startsAgain || (layout.indent > 0 && indentOf(line.text) >= layout.indent));
    if (layout.indent === this.#layout.indent && this.#lines.every(isInside))
      this.#addLines(this.#lines.splice(0));
  }

  /** Playwright puts `at file:line` above an excerpt, and the real frames below it. */
  #dropExcerptCaption(): void {
    const frames = this.#current?.trace.frames;
    const isCaption =
      frames?.length === 1 && frames[0]!.function === null && frames[0]!.column === null;
    if (isCaption && this.#lines.every(({ text }) => text.trim() === '')) frames.pop();
  }

  /**
   * Firefox's console gives frames no column, but ends with the throwing frame's `file:line:column`.
   * Returns whether `location` is that, in which case the first frame has got its column.
   */
  #completeThrowingFrame({ file, line, column }: TextFrame): boolean {
    const { frames } = this.#current!.trace;
    const [first] = frames;
    if (this.#layout.format !== FORMATS.firefoxConsole || first?.column !== null) return false;
    if (first.line !== line || !first.file?.split('?')[0]!.endsWith(`/${file}`)) return false;
    frames[0] = { ...first, column };
    return true;
  }

  /** The AggregateError that a frame belongs to, if it is indented less than the frame before it. */
  #resumedAggregate(indent: number): ErrorNode | undefined {
    if (
      indent >= this.#layout.indent ||
      this.#lines.some(({ text }) => /^\s*(?:[\w$]*Error\b|Caused by)/.test(text))
    )
      return undefined;
    const index = this.#aggregates.findLastIndex((node) => node.indent < indent);
    return index < 0 ? undefined : this.#aggregates.splice(index)[0];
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
    if (this.#frameCount >= MAXIMUM_FRAMES) this.flush();
    // In Deno's output, the header of an AggregateError comes just before its first member.
    for (const { text } of lines.slice(Math.max(0, start - MAXIMUM_EXCERPT_LINES), start)) {
      if (
        /AggregateError/.test(text) &&
        isErrorHeader(text) &&
        indentOf(text) + 4 <= indentOf(header) &&
        this.#brackets.length === 0 &&
        !/new Agg/.test(text)
      ) {
        const aggregate = this.#attach(messageText([{ text, hasPrefix: false }]), text);
        this.#aggregates.push(aggregate);
      }
    }
    this.#current = this.#attach(tap ? tap.message : messageText(lines.slice(start)), header);
    this.#addLines(before.slice(framesStart));
    this.#isSingleSpaced = false;
  }

  /** Makes an error a cause, a member or a new trace, by its header and the brackets around it. */
  #attach(message: string | null, header: string): ErrorNode {
    const trace: TextTrace = { message, frames: [] };
    const indent = indentOf(header);
    const { owner, asCause } = this.#parentFor(header, indent);
    const isNested = owner !== undefined && owner.depth < MAXIMUM_CAUSE_DEPTH;
    const node = { trace, indent, depth: isNested ? owner.depth + 1 : 0 };
    if (
      !isNested &&
      this.#brackets.length > 0 &&
      this.#unrelatedErrors.length < MAXIMUM_CAUSE_DEPTH &&
      !owner
    )
      this.#unrelatedErrors.push(trace);
    else if (!isNested) {
      this.flush();
      this.#root = node;
    } else if (asCause) owner.trace.cause = trace;
    else (owner.trace.errors ??= []).push(trace);
    return (this.#last = node);
  }

  #parentFor(header: string, indent: number): { owner: ErrorNode | undefined; asCause: boolean } {
    const bracket = this.#brackets.at(-1);
    if (bracket) {
      const asCause =
        bracket.holds === 'properties' && CAUSE.test(header) && !bracket.owner?.trace.cause;
      return { owner: asCause || bracket.holds === 'errors' ? bracket.owner : undefined, asCause };
    }
    if (CAUSED_BY.test(header) || CAUSE.test(header)) return { owner: this.#last, asCause: true };
    return { owner: this.#aggregates.findLast((node) => node.indent < indent), asCause: false };
  }

  /** Like `push`, for a line that is known to hold no frame. */
  pushNonFrame(line: LogLine): void {
    const { text } = line;
    if (this.#root && isStackNote(text)) return;
    if (
      this.#current &&
      isSourceExcerpt(text) &&
      this.#lines.every((line) => line.text.trim() === '')
    ) {
      this.#isAfterExcerpt = true;
      return;
    }
    if (this.#current && this.#lines.length >= MAXIMUM_UNKNOWN_LINES) this.#takeFollowingFrames();
    if (this.#current && text.endsWith(' {') && looksLikeFrame(line, this.#layout)) {
      this.#addLines([...this.#lines.splice(0), { ...line, text: text.slice(0, -2) }]);
      return this.#openProperties();
    }
    if (this.#brackets.length > 0 && !looksLikeFrame(line, this.#layout)) {
      this.#takeFollowingFrames();
      if (this.#trackBrackets(text)) return;
    }
    if (this.#lines.push(line) > MAXIMUM_MESSAGE_LINES) this.#lines.shift();
    if (this.#root && text.trim() !== '' && !isWrappedFrameStart(text) && !this.#mayContinue())
      this.flush();
  }

  /** Whether the lines since the last frame may still lead to a frame, a cause or a member of this trace. */
  #mayContinue(): boolean {
    if (this.#lines.length >= MAXIMUM_MESSAGE_LINES) return false;
    if (this.#brackets.length > 0) return true;
    if (this.#aggregates.length > 0 && this.#lines.length <= MAXIMUM_EXCERPT_LINES) return true;
    const unknown = this.#lines.filter((line) => !looksLikeFrame(line, this.#layout));
    const isInside = unknown.every((line) => mayBeInsideStack(line, this.#layout));
    if (this.#current && isInside && unknown.length <= MAXIMUM_UNKNOWN_LINES) return true;
    const first = unknown.find(({ text }) => text.trim() !== '')?.text ?? '';
    return CAUSED_BY.test(first) || CAUSE.test(first);
  }

  /** Updates the open brackets. Returns whether the line opened or closed one, and so is no message. */
  #trackBrackets(text: string): boolean {
    const trimmed = text.trim();
    const closes = /^[\]}],?$/.test(trimmed);
    if (
      !closes &&
      trimmed !== '' &&
      this.#layout.indent > 1 &&
      indentOf(text) <= this.#root!.indent
    ) {
      // The log has cut the error's properties short.
      this.flush();
      return false;
    }
    const top = this.#brackets.at(-1)!;
    const opens = /^(?:\[?[\w$]+\]?: )?[\w$ ()]{0,80}[[{]$/.test(trimmed);
    const startsNextError = CAUSE.test(text) || (top.holds === 'errors' && isErrorHeader(text));
    if (closes || opens || startsNextError) this.#attachStackless(top);
    if (!closes && !opens) return false;
    this.#current = undefined;
    if (closes) this.#brackets.pop();
    else {
      const holdsErrors = top.holds === 'properties' && /^\[?errors\]?: \[$/.test(trimmed);
      this.#brackets.push({ owner: top.owner, holds: holdsErrors ? 'errors' : 'other' });
    }
    return true;
  }

  /** Attaches a cause or a member that has no stack, such as a string, with its line as the message. */
  #attachStackless({ holds }: OpenBracket): void {
    const line = this.#lines.find(({ text }) =>
      holds === 'errors' ? text.trim() !== '' : holds === 'properties' && CAUSE.test(text),
    );
    this.#lines = [];
    if (line)
      this.#attach(messageText([{ ...line, text: line.text.replace(/,$/, '') }]), line.text);
  }
}
