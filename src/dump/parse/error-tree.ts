// Nests the errors of one trace as causes and as members of an AggregateError, by their headers and by
// the brackets that Node prints around an error's properties.
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Trace } from '../trace.js';
import { indentOf, isErrorHeader, type LogLine, messageText } from './messages.js';

type TextTrace = Trace<TextFrame>;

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

/** Beyond this, the rest becomes a separate trace. */
const MAXIMUM_CAUSE_DEPTH = 50;
const CAUSE = /^\s*\[?cause\]?: /;
const CAUSED_BY = /^\s*(?:[Cc]aused by:|Cause:$)/;
/** Deno prints a source excerpt between the members of an AggregateError and its own frames. */
const MAXIMUM_EXCERPT_LINES = 4;

const CLOSING_BRACKET = /^\s*[\]}],?\s*$/;

export function isCauseHeader(text: string): boolean {
  return CAUSED_BY.test(text) || CAUSE.test(text);
}

export class ErrorTree {
  readonly #emit: (trace: TextTrace) => void;
  #root: ErrorNode | undefined;
  /** The error that the next frame belongs to, if nothing else comes first. */
  #current: ErrorNode | undefined;
  /** The latest error, which a `Caused by:` line refers to. */
  #last: ErrorNode | undefined;
  #brackets: OpenBracket[] = [];
  /** AggregateErrors that still await their frames, which Deno prints after their members. */
  #aggregates: ErrorNode[] = [];
  /** Errors in properties other than `cause` and `errors`. They are emitted after the root. */
  readonly #unrelatedErrors: TextTrace[] = [];
  #frameCount = 0;

  constructor(emit: (trace: TextTrace) => void) {
    this.#emit = emit;
  }

  get isStarted(): boolean {
    return this.#root !== undefined;
  }

  get isInsideBrackets(): boolean {
    return this.#brackets.length > 0;
  }

  /** The frames of the error whose stack is open, if there is one. */
  get frames(): TextFrame[] | undefined {
    return this.#current?.trace.frames;
  }

  /** The number of frames in the whole tree. */
  get frameCount(): number {
    return this.#frameCount;
  }

  addFrame(frame: TextFrame): void {
    this.#current!.trace.frames.push(frame);
    this.#frameCount++;
  }

  /** Emits the tree, and starts an empty one. */
  flush(): void {
    if (this.#root) this.#emit(this.#root.trace);
    for (const other of this.#unrelatedErrors.splice(0)) this.#emit(other);
    this.#root = this.#current = this.#last = undefined;
    this.#brackets = [];
    this.#aggregates = [];
    this.#frameCount = 0;
  }

  /** Opens an error's stack. `header` is its message's first line, and `before` the lines above that. */
  startError(message: string | null, header: string, before: readonly LogLine[]): void {
    // In Deno's output, the header of an AggregateError comes just before its first member.
    for (const { text } of before.slice(-MAXIMUM_EXCERPT_LINES)) {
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
    this.#current = this.#attach(message, header);
  }

  /** Whether the lines since the last frame are few enough to lead to an AggregateError's own frames. */
  awaitsAggregateFrames(lines: readonly LogLine[]): boolean {
    return this.#aggregates.length > 0 && lines.length <= MAXIMUM_EXCERPT_LINES;
  }

  /** Opens the stack of the AggregateError that an outdented frame belongs to, and says if there is one. */
  resumeAggregate(frameIndent: number, lines: readonly LogLine[]): boolean {
    if (lines.some(({ text }) => /^\s*(?:[\w$]*Error\b|Caused by)/.test(text))) return false;
    const index = this.#aggregates.findLastIndex((node) => node.indent < frameIndent);
    if (index < 0) return false;
    this.#current = this.#last = this.#aggregates.splice(index)[0];
    return true;
  }

  /** Closes the open stack, because the `{` of its error's properties follows. */
  openProperties(): void {
    this.#brackets.push({ owner: this.#current, holds: 'properties' });
    this.#current = undefined;
  }

  /** Whether a line inside brackets is indented so little that the log must have cut them short. */
  isCutShortBy(text: string): boolean {
    return (
      text.trim() !== '' && !CLOSING_BRACKET.test(text) && indentOf(text) <= this.#root!.indent
    );
  }

  /**
   * Updates the open brackets. Returns whether the line opened or closed one, and so is no message.
   * `pending` holds the lines since the last frame, and is emptied where a property ends.
   */
  trackBrackets(text: string, pending: LogLine[]): boolean {
    const trimmed = text.trim();
    const top = this.#brackets.at(-1)!;
    const closes = CLOSING_BRACKET.test(text);
    const opens = /^(?:\[?[\w$]+\]?: )?[\w$ ()]{0,80}[[{]$/.test(trimmed);
    const startsNextError = CAUSE.test(text) || (top.holds === 'errors' && isErrorHeader(text));
    if (closes || opens || startsNextError) this.#attachStackless(top, pending.splice(0));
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
  #attachStackless({ holds }: OpenBracket, lines: readonly LogLine[]): void {
    const line = lines.find(({ text }) =>
      holds === 'errors' ? text.trim() !== '' : holds === 'properties' && CAUSE.test(text),
    );
    if (line)
      this.#attach(messageText([{ ...line, text: line.text.replace(/,$/, '') }]), line.text);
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
    if (isCauseHeader(header)) return { owner: this.#last, asCause: true };
    return { owner: this.#aggregates.findLast((node) => node.indent < indent), asCause: false };
  }
}
