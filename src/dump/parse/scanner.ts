// Reads a log line by line. It removes prefixes and escaping, and keeps one TraceBuilder for each
// stream, because the lines of several processes may alternate.
import { splitPrefix } from './line-prefixes.js';
import {
  findQuotedStrings,
  isContinuedString,
  isStructuredRecord,
  MAXIMUM_STRING_DEPTH,
  type QuotedString,
} from './records.js';
import { type TextTrace, TraceBuilder } from './trace-builder.js';
import { stripMarkup, unescapeString } from './unescape.js';

export const MAXIMUM_LINE_LENGTH = 1024 * 1024;
export const LOG_LINE_BREAK = /\r\n|[\n\r]/;

/** A stream that has been silent for this many lines has finished its trace. */
const IDLE_LINES = 100;
/** Keys under which a collector stores one line of a program's output in each record. */
const LINE_KEY = /^(?:log|@?message|msg|MESSAGE|textPayload|text|line|body|_raw|)$/;

/** The lines of one process, or the values of one key in that process's records. */
interface LogStream {
  readonly builder: TraceBuilder;
  /** The number of the last input line that belonged to this stream. */
  lastSeen: number;
  /** The start of a line that was cut into several records. */
  pendingText: string;
}

/** Takes lines through `push`, and calls `emit` with each trace once it is complete. */
export class LogScanner {
  readonly #emit: (trace: TextTrace) => void;
  readonly #streams = new Map<string, LogStream>();
  #lineCount = 0;

  constructor(emit: (trace: TextTrace) => void) {
    this.#emit = emit;
  }

  push(line: string): void {
    if (++this.#lineCount % IDLE_LINES === 0) this.#closeIdleStreams(this.#lineCount - IDLE_LINES);
    this.#read(line, '', 0);
  }

  /** Emits the traces in progress. Call this when the input pauses. */
  flush(): void {
    for (const { builder: assembler } of this.#streams.values()) assembler.flush();
  }

  end(): void {
    this.#closeIdleStreams(Infinity);
  }

  #closeIdleStreams(silentSince: number): void {
    for (const [name, stream] of this.#streams) {
      if (stream.lastSeen > silentSince) continue;
      // An empty part completes a split line whose last part never came.
      if (stream.pendingText !== '') this.#read('', name, 1);
      stream.builder.flush();
      this.#streams.delete(name);
    }
  }

  #stream(name: string): LogStream {
    let stream = this.#streams.get(name);
    if (!stream) {
      stream = { builder: new TraceBuilder(this.#emit), lastSeen: 0, pendingText: '' };
      this.#streams.set(name, stream);
    }
    stream.lastSeen = this.#lineCount;
    return stream;
  }

  /** Collects the parts of a split line. Returns the whole line at its last part, else `undefined`. */
  #joinParts(name: string, part: string, isPartial: boolean): string | undefined {
    const stream = this.#stream(name);
    const whole = stream.pendingText + part;
    stream.pendingText = isPartial && whole.length < MAXIMUM_LINE_LENGTH ? whole : '';
    return stream.pendingText === '' ? whole : undefined;
  }

  /** `outer` names the stream that the line came from, and `depth` counts the times it was unescaped. */
  #read(raw: string, outer: string, depth: number): void {
    const {
      processName,
      rest: part,
      isPartial,
    } = splitPrefix(raw.startsWith('\ufeff') ? raw.slice(1) : raw);
    const name = outer + processName;
    const rest = this.#joinParts(name, part, isPartial);
    if (rest === undefined) return;
    const strings = depth < MAXIMUM_STRING_DEPTH ? findQuotedStrings(rest) : [];
    if (isStructuredRecord(rest, strings)) return this.#readRecord(rest, strings, name, depth);
    const { text } = stripMarkup(rest);
    if (text !== rest && depth < MAXIMUM_STRING_DEPTH) {
      // The line is read again, because colours may have hidden a prefix and HTML may hold line breaks.
      const whole = stripMarkup(raw.slice(0, raw.length - part.length) + rest).text;
      for (const line of whole.split('\n')) this.#read(line, outer, depth + 1);
    } else this.#stream(name).builder.push({ text, hasPrefix: part.length < raw.length });
  }

  /**
   * Reads the strings of a structured record. A string that is one line of output, as in Docker's
   * `{"log":"    at f (a.js:1:2)\n"}`, continues the stream of its key. Any other, as in
   * `{"stack":"Error: a\n    at f (a.js:1:2)"}`, is scanned by itself.
   */
  #readRecord(text: string, strings: readonly QuotedString[], name: string, depth: number): void {
    // The record ends any trace in the plain lines before it, and may be part of the next message.
    this.#stream(name).builder.pushNonFrame({ text, hasPrefix: false });
    const values = strings.map(
      ({ start, end }) => unescapeString(text.slice(start, end), '"').text,
    );
    const message = values[strings.findLastIndex(({ key }) => key === 'message' || key === 'msg')];
    const channel = /"stream":"(stdout|stderr)"/.exec(text)?.[1];
    // Only the first piece of a continued string has a key, so all its pieces go under the empty key.
    const isPiece = isContinuedString(text);
    const endsArray = text.includes(']');
    strings.forEach(({ key, inArray }, index) => {
      const isPartial = channel !== undefined && key === 'log' && !values[index]!.endsWith('\n');
      const streamName = `${name}\n${channel} ${isPiece ? '' : key}`;
      const value =
        key === 'log'
          ? this.#joinParts(`${streamName}\n`, values[index]!, isPartial)
          : values[index];
      if (value === undefined) return;
      const lines = value.replace(/\r?\n$/, '').split(LOG_LINE_BREAK);
      if (inArray || isPiece || (lines.length === 1 && LINE_KEY.test(key))) {
        for (const line of lines) this.#read(line, streamName, depth + 1);
        if (inArray && endsArray && strings[index + 1]?.key !== key)
          this.#stream(streamName).builder.flush();
      } else if (/:\d/.test(value))
        this.#scanString(lines, value === message ? undefined : message, depth);
    });
  }

  /** Scans a string that holds complete traces. A trace with no message gets the record's `message`. */
  #scanString(lines: readonly string[], message: string | undefined, depth: number): void {
    const inner = new LogScanner((trace) => {
      this.flush();
      this.#emit({ ...trace, message: trace.message ?? message ?? null });
    });
    for (const line of lines) inner.#read(line, '', depth + 1);
    inner.end();
  }
}
