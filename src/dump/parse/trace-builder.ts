// Groups the lines of one log stream into traces, and nests causes and aggregated errors in them.
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Trace } from '../trace.js';
import { FORMATS } from './format-table.js';
import { findFrames, type FoundFrame } from './formats.js';
import { endsInsideLocation, isWrappedFrameStart } from './frame-spans.js';
import { stripSimilarPrefix } from './line-prefixes.js';
import {
  indentOf,
  isErrorHeader,
  type LogLine,
  MAXIMUM_MESSAGE_LINES,
  messageStart,
  messageText,
} from './messages.js';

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
const CAUSE = /^\s*\[?cause\]?: /;
const CAUSED_BY = /^\s*[Cc]aused by:/;
/** A line inside a stack that is no frame and doesn't end it, such as `... 4 lines matching`. */
const IGNORED_STACK_LINE =
  /^\s*(?:\.\.\. \d+ (?:lines? matching|more)|-{4,}$|\[native code\]$|(?:eval|global|module) code$)/;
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
  #frameIndent = 0;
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
    if (found.length === 0)
      return this.pushNonFrame({ ...line, text: stripSimilarPrefix(text, this.#prefix) });
    const lead = text.slice(0, found[0]!.start).replace(ESCAPED_LINE_BREAK, ' ');
    // If a whole trace is on one line, the text before its first frame is the message, not a prefix.
    const isOneLineTrace =
      lead.trim() !== '' && (isErrorHeader(lead) || (found.length > 1 && !this.#current));
    if (isOneLineTrace) this.pushNonFrame({ ...line, text: lead });
    else this.#prefix = lead.trim();
    const indent = isOneLineTrace ? 0 : lead.length - lead.trimEnd().length;
    for (const frame of found) this.#pushFrame(frame, line, indent);
    if (/^\s*\{\s*$/.test(text.slice(found.at(-1)!.end))) {
      this.#brackets.push({ owner: this.#current, holds: 'properties' });
      this.#current = undefined;
    }
  }

  /** Emits the trace in progress, but keeps the lines that may be the next one's message. */
  flush(): void {
    if (this.#root) this.#emit(this.#root.trace);
    for (const other of this.#unrelatedErrors.splice(0)) this.#emit(other);
    this.#root = this.#current = this.#last = undefined;
    this.#brackets = [];
    this.#aggregates = [];
    this.#frameCount = 0;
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
    const hasGap = this.#lines.length > 0;
    const isInterrupted =
      this.#lines.some(({ text }) => text.trim() !== '') || (hasGap && this.#isSingleSpaced);
    const aggregate = this.#resumedAggregate(indent);
    if (aggregate) this.#current = this.#last = aggregate;
    else if (!this.#current || isInterrupted || this.#frameCount >= MAXIMUM_FRAMES)
      this.#startError(found, line);
    else if (!hasGap) this.#isSingleSpaced = true;
    this.#current!.trace.frames.push(found.frame);
    this.#frameCount++;
    this.#frameIndent = indent;
    this.#lines = [];
  }

  /** The AggregateError that a frame belongs to, if it is indented less than the frame before it. */
  #resumedAggregate(indent: number): ErrorNode | undefined {
    if (
      indent >= this.#frameIndent ||
      this.#lines.some(({ text }) => /^\s*(?:[\w$]*Error\b|Caused by)/.test(text))
    )
      return undefined;
    const index = this.#aggregates.findLastIndex((node) => node.indent < indent);
    return index < 0 ? undefined : this.#aggregates.splice(index)[0];
  }

  /** Starts an error at its first frame, and takes its message from the lines before. */
  #startError(found: FoundFrame, frameLine: LogLine): void {
    const lines = this.#lines.map((line) => ({
      ...line,
      text: stripSimilarPrefix(line.text, this.#prefix),
    }));
    const start = messageStart(lines, frameLine, found.format.followsMessage === true);
    const header = lines[start]?.text ?? '';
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
    this.#current = this.#attach(messageText(lines.slice(start)), header);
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
    if (this.#root && IGNORED_STACK_LINE.test(text)) return;
    if (this.#brackets.length > 0 && this.#trackBrackets(text)) return;
    if (this.#lines.push(line) > MAXIMUM_MESSAGE_LINES) this.#lines.shift();
    if (text.trim() !== '' && !isWrappedFrameStart(text) && !this.#mayContinue()) this.flush();
  }

  /** Whether the lines since the last frame may still lead to a cause or a member of this trace. */
  #mayContinue(): boolean {
    if (this.#lines.length >= MAXIMUM_MESSAGE_LINES) return false;
    if (this.#brackets.length > 0) return true;
    if (this.#aggregates.length > 0 && this.#lines.length <= MAXIMUM_EXCERPT_LINES) return true;
    const first = this.#lines.find(({ text }) => text.trim() !== '')!.text;
    return CAUSED_BY.test(first) || CAUSE.test(first);
  }

  /** Updates the open brackets. Returns whether the line opened or closed one, and so is no message. */
  #trackBrackets(text: string): boolean {
    const trimmed = text.trim();
    const closes = /^[\]}],?$/.test(trimmed);
    if (
      !closes &&
      trimmed !== '' &&
      this.#frameIndent > 1 &&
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
