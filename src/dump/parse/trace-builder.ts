// Puts the lines of one writer together into traces, with their causes and members.
import type { TextFrame } from '../../stack/parse-frame.js';
import { findFrames, type FoundFrame, isWrappedFrameStart, endsInsideLocation } from './formats.js';
import {
  indentOf,
  isErrorHeader,
  type LogLine,
  MAXIMUM_MESSAGE_LINES,
  messageStart,
  messageText,
} from './messages.js';
import { stripSimilarPrefix } from './line-prefixes.js';
import type { Trace } from '../trace.js';

export type TextTrace = Trace<TextFrame>;

/** Past these, what follows becomes a trace of its own. */
const MAXIMUM_CAUSE_DEPTH = 50;
const MAXIMUM_FRAMES = 10_000;

interface ErrorNode {
  readonly trace: TextTrace;
  readonly depth: number;
  /** That of its message. */
  readonly indent: number;
}

/** A bracket that is open where Node prints an error's properties. */
interface OpenBracket {
  readonly owner: ErrorNode | undefined;
  readonly holds: 'properties' | 'errors' | 'other';
}

/** A line break and indentation as a logger spells them out. */
const ESCAPED_LINE_BREAK = /(?:(?:\\[nrt]|#01[125]) {0,16}){1,4}$/;
const CAUSE = /^\s*\[?cause\]?: /;
const CAUSED_BY = /^\s*[Cc]aused by:/;
const IGNORED_STACK_LINE =
  /^\s*(?:\.\.\. \d+ (?:lines? matching|more)|-{4,}$|\[native code\]$|(?:eval|global|module) code$)/;
/** Between the members of a Deno aggregate and its own frames stands a source excerpt. */
const MAXIMUM_EXCERPT_LINES = 4;

export class TraceBuilder {
  readonly #emit: (trace: TextTrace) => void;
  #root: ErrorNode | undefined;
  /** The error that the next frame belongs to, if nothing else comes first. */
  #current: ErrorNode | undefined;
  #last: ErrorNode | undefined;
  /** The lines since the last frame. */
  #lines: LogLine[] = [];
  #brackets: OpenBracket[] = [];
  /** Deno prints the members of these first, indented, and then their own frames. */
  #aggregates: ErrorNode[] = [];
  /** Errors among the root's other properties, which follow it as traces of their own. */
  readonly #others: TextTrace[] = [];
  #frameCount = 0;
  #frameIndent = 0;
  #prefix = '';
  #isSingleSpaced = false;

  constructor(emit: (trace: TextTrace) => void) {
    this.#emit = emit;
  }

  push(line: LogLine): void {
    const { text } = line;
    const found = findFrames(text);
    const joined = found[0]?.style === 'at' ? undefined : this.#unwrapped(text);
    if (joined !== undefined) return this.push({ ...line, text: joined });
    if (found.length === 0)
      return this.pushNonFrame({ ...line, text: stripSimilarPrefix(text, this.#prefix) });
    const lead = text.slice(0, found[0]!.start).replace(ESCAPED_LINE_BREAK, ' ');
    // A trace on one line has its message where another has its prefix.
    const isCollapsed =
      lead.trim() !== '' && (isErrorHeader(lead) || (found.length > 1 && !this.#current));
    if (isCollapsed) this.pushNonFrame({ ...line, text: lead });
    else this.#prefix = lead.trim();
    const indent = isCollapsed ? 0 : lead.length - lead.trimEnd().length;
    for (const frame of found) this.#pushFrame(frame, line, indent);
    if (/^\s*\{\s*$/.test(text.slice(found.at(-1)!.end))) {
      this.#brackets.push({ owner: this.#current, holds: 'properties' });
      this.#current = undefined;
    }
  }

  /** Hands over the trace in progress, but keeps the lines that may be the next one's message. */
  flush(): void {
    if (this.#root) this.#emit(this.#root.trace);
    for (const other of this.#others.splice(0)) this.#emit(other);
    this.#root = this.#current = this.#last = undefined;
    this.#brackets = [];
    this.#aggregates = [];
    this.#frameCount = 0;
  }

  /** The frame that this line completes, if the line before began one. */
  #unwrapped(text: string): string | undefined {
    const start = this.#lines.at(-1)?.text;
    if (start === undefined || !isWrappedFrameStart(start) || text.trim() === '') return undefined;
    const glue = endsInsideLocation(start) && !start.endsWith(' ') ? '' : ' ';
    const joined = start.trimEnd() + glue + text.trimStart();
    if (
      findFrames(joined)[0]?.style !== 'at' &&
      (glue !== '' || !isWrappedFrameStart(joined) || /\s/.test(text.trim()))
    )
      return undefined;
    this.#lines.pop();
    return joined;
  }

  #pushFrame(found: FoundFrame, line: LogLine, indent: number): void {
    const hasGap = this.#lines.length > 0;
    const isInterrupted =
      this.#lines.some(({ text }) => text.trim() !== '') || (hasGap && this.#isSingleSpaced);
    const aggregate = this.#aggregateResumed(indent);
    if (aggregate) this.#current = this.#last = aggregate;
    else if (!this.#current || isInterrupted || this.#frameCount >= MAXIMUM_FRAMES)
      this.#begin(found, line);
    else if (!hasGap) this.#isSingleSpaced = true;
    this.#current!.trace.frames.push(found.frame);
    this.#frameCount++;
    this.#frameIndent = indent;
    this.#lines = [];
  }

  #aggregateResumed(indent: number): ErrorNode | undefined {
    if (
      indent >= this.#frameIndent ||
      this.#lines.some(({ text }) => /^\s*(?:[\w$]*Error\b|Caused by)/.test(text))
    )
      return undefined;
    const index = this.#aggregates.findLastIndex((entry) => entry.indent < indent);
    return index < 0 ? undefined : this.#aggregates.splice(index)[0];
  }

  #begin(found: FoundFrame, frameLine: LogLine): void {
    const lines = this.#lines.map((line) => ({
      ...line,
      text: stripSimilarPrefix(line.text, this.#prefix),
    }));
    const start = messageStart(lines, frameLine, found.style === 'at');
    const header = lines[start]?.text ?? '';
    if (this.#frameCount >= MAXIMUM_FRAMES) this.flush();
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
    const entry = { trace, indent, depth: isNested ? owner.depth + 1 : 0 };
    if (
      !isNested &&
      this.#brackets.length > 0 &&
      this.#others.length < MAXIMUM_CAUSE_DEPTH &&
      !owner
    )
      this.#others.push(trace);
    else if (!isNested) {
      this.flush();
      this.#root = entry;
    } else if (asCause) owner.trace.cause = trace;
    else (owner.trace.errors ??= []).push(trace);
    return (this.#last = entry);
  }

  #parentFor(header: string, indent: number): { owner: ErrorNode | undefined; asCause: boolean } {
    const bracket = this.#brackets.at(-1);
    if (bracket) {
      const asCause =
        bracket.holds === 'properties' && CAUSE.test(header) && !bracket.owner?.trace.cause;
      return { owner: asCause || bracket.holds === 'errors' ? bracket.owner : undefined, asCause };
    }
    if (CAUSED_BY.test(header) || CAUSE.test(header)) return { owner: this.#last, asCause: true };
    return { owner: this.#aggregates.findLast((entry) => entry.indent < indent), asCause: false };
  }

  /** For a line that is known to be no frame. */
  pushNonFrame(line: LogLine): void {
    const { text } = line;
    if (this.#root && IGNORED_STACK_LINE.test(text)) return;
    if (this.#brackets.length > 0 && this.#followBrackets(text)) return;
    if (this.#lines.push(line) > MAXIMUM_MESSAGE_LINES) this.#lines.shift();
    if (text.trim() !== '' && !isWrappedFrameStart(text) && !this.#mayGoOn()) this.flush();
  }

  #mayGoOn(): boolean {
    if (this.#lines.length >= MAXIMUM_MESSAGE_LINES) return false;
    if (this.#brackets.length > 0) return true;
    if (this.#aggregates.length > 0 && this.#lines.length <= MAXIMUM_EXCERPT_LINES) return true;
    const first = this.#lines.find(({ text }) => text.trim() !== '')!.text;
    return CAUSED_BY.test(first) || CAUSE.test(first);
  }

  /** Returns whether the line was only a bracket or a property, and so is no part of a message. */
  #followBrackets(text: string): boolean {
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
    const isNext = CAUSE.test(text) || (top.holds === 'errors' && isErrorHeader(text));
    if (closes || opens || isNext) this.#keepFrameless(top);
    if (!closes && !opens) return false;
    this.#current = undefined;
    if (closes) this.#brackets.pop();
    else {
      const holdsErrors = top.holds === 'properties' && /^\[?errors\]?: \[$/.test(trimmed);
      this.#brackets.push({ owner: top.owner, holds: holdsErrors ? 'errors' : 'other' });
    }
    return true;
  }

  /** A cause or a member that has no stack, such as a string, is told by its line alone. */
  #keepFrameless({ holds }: OpenBracket): void {
    const line = this.#lines.find(({ text }) =>
      holds === 'errors' ? text.trim() !== '' : holds === 'properties' && CAUSE.test(text),
    );
    this.#lines = [];
    if (line)
      this.#attach(messageText([{ ...line, text: line.text.replace(/,$/, '') }]), line.text);
  }
}
