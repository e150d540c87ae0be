// Takes the layers off each line of a log, and hands it to the assembler of whoever wrote it.
import { TraceBuilder, type TextTrace } from './trace-builder.js';
import {
  stripMarkup,
  MAXIMUM_STRING_DEPTH,
  findQuotedStrings,
  isContinuedString,
  isStructuredRecord,
  type QuotedString,
  unescapeString,
} from './unescape.js';
import { splitPrefix } from './line-prefixes.js';

export const MAXIMUM_LINE_LENGTH = 1024 * 1024;
export const LOG_LINE_BREAK = /\r\n|[\n\r]/;

/** A writer that has been silent for this many lines has finished its trace. */
const IDLE_LINES = 100;
/** Keys under which a collector stores one line of a program's output in each record. */
const LINE_KEY = /^(?:log|@?message|msg|MESSAGE|textPayload|text|line|body|_raw|)$/;

interface LogStream {
  readonly builder: TraceBuilder;
  lastSeen: number;
  /** The start of a line that was cut into several records. */
  partial: string;
}

export class LogScanner {
  readonly #emit: (trace: TextTrace) => void;
  readonly #writers = new Map<string, LogStream>();
  #lineCount = 0;

  constructor(emit: (trace: TextTrace) => void) {
    this.#emit = emit;
  }

  push(line: string): void {
    if (++this.#lineCount % IDLE_LINES === 0) this.#dismiss(this.#lineCount - IDLE_LINES);
    this.#read(line, '', 0);
  }

  /** For a pause in the input: hands over the traces in progress. */
  flush(): void {
    for (const { builder: assembler } of this.#writers.values()) assembler.flush();
  }

  end(): void {
    this.#dismiss(Infinity);
  }

  #dismiss(silentSince: number): void {
    for (const [name, writer] of this.#writers) {
      if (writer.lastSeen > silentSince) continue;
      // Reading nothing more completes a line whose last part never came.
      if (writer.partial !== '') this.#read('', name, 1);
      writer.builder.flush();
      this.#writers.delete(name);
    }
  }

  #writer(name: string): LogStream {
    let writer = this.#writers.get(name);
    if (!writer) {
      writer = { builder: new TraceBuilder(this.#emit), lastSeen: 0, partial: '' };
      this.#writers.set(name, writer);
    }
    writer.lastSeen = this.#lineCount;
    return writer;
  }

  /** The whole line, once its last part has come. */
  #joined(name: string, part: string, isPartial: boolean): string | undefined {
    const writer = this.#writer(name);
    const whole = writer.partial + part;
    writer.partial = isPartial && whole.length < MAXIMUM_LINE_LENGTH ? whole : '';
    return writer.partial === '' ? whole : undefined;
  }

  #read(raw: string, outer: string, depth: number): void {
    const {
      processName: source,
      rest: part,
      isPartial: partial,
    } = splitPrefix(raw.startsWith('\ufeff') ? raw.slice(1) : raw);
    const name = outer + source;
    const rest = this.#joined(name, part, partial);
    if (rest === undefined) return;
    const strings = depth < MAXIMUM_STRING_DEPTH ? findQuotedStrings(rest) : [];
    if (isStructuredRecord(rest, strings)) return this.#readRecord(rest, strings, name, depth);
    const { text } = stripMarkup(rest);
    if (text !== rest && depth < MAXIMUM_STRING_DEPTH) {
      // A prefix may have been coloured, and markup may hold line breaks.
      const whole = stripMarkup(raw.slice(0, raw.length - part.length) + rest).text;
      for (const line of whole.split('\n')) this.#read(line, outer, depth + 1);
    } else this.#writer(name).builder.push({ text, hasPrefix: part.length < raw.length });
  }

  #readRecord(text: string, strings: readonly QuotedString[], name: string, depth: number): void {
    // It ends any trace that plain lines have begun, and may be a part of the next one's message.
    this.#writer(name).builder.pushNonFrame({ text, hasPrefix: false });
    const values = strings.map(
      ({ start, end }) => unescapeString(text.slice(start, end), '"').text,
    );
    const message = values[strings.findLastIndex(({ key }) => key === 'message' || key === 'msg')];
    const stream = /"stream":"(stdout|stderr)"/.exec(text)?.[1];
    // Only the first piece has a key.
    const isPiece = isContinuedString(text);
    const endsArray = text.includes(']');
    strings.forEach(({ key, inArray }, index) => {
      const isPartial = stream !== undefined && key === 'log' && !values[index]!.endsWith('\n');
      const writer = `${name}\n${stream} ${isPiece ? '' : key}`;
      const value =
        key === 'log' ? this.#joined(`${writer}\n`, values[index]!, isPartial) : values[index];
      if (value === undefined) return;
      const lines = value.replace(/\r?\n$/, '').split(LOG_LINE_BREAK);
      if (inArray || isPiece || (lines.length === 1 && LINE_KEY.test(key))) {
        for (const line of lines) this.#read(line, writer, depth + 1);
        if (inArray && endsArray && strings[index + 1]?.key !== key)
          this.#writer(writer).builder.flush();
      } else if (/:\d/.test(value))
        this.#readWhole(lines, value === message ? undefined : message, depth);
    });
  }

  /** A value that holds its traces whole. One without a message gets the record's. */
  #readWhole(lines: readonly string[], message: string | undefined, depth: number): void {
    const inner = new LogScanner((trace) => {
      this.flush();
      this.#emit({ ...trace, message: trace.message ?? message ?? null });
    });
    for (const line of lines) inner.#read(line, '', depth + 1);
    inner.end();
  }
}
