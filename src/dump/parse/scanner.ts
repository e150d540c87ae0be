// Reads a log line by line. It removes prefixes and escaping, and keeps one TraceBuilder for each
// stream, because the lines of several processes may alternate.
import type { LogPart } from './containers.js';
import { cellsOf, isHeaderRow, type Table } from './csv.js';
import { chooseMessage, type Fields, isStackKey, messageBeside } from './error-fields.js';
import { findErrors } from './json-errors.js';
import { parseRecord } from './json-tokens.js';
import { MAXIMUM_LINE_LENGTH, MAXIMUM_STRING_DEPTH } from './limits.js';
import { splitPrefix } from './line-prefixes.js';
import { isErrorHeader } from './messages.js';
import {
  FILE_AND_LINE,
  findQuotedStrings,
  isContinuedString,
  isStructuredRecord,
  type QuotedString,
} from './records.js';
import { type TextTrace, TraceBuilder } from './trace-builder.js';
import { stripMarkup, unescapeCommand, unescapeString } from './unescape.js';

const LOG_LINE_BREAK = /\r\n|[\n\r]/;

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

/**
 * Takes the parts of a log through `push`, and calls `emit` with each trace once it is complete.
 * `onRow` gets the values of each row of a CSV or TSV export.
 */
export class LogScanner {
  readonly #emit: (trace: TextTrace) => void;
  readonly #onRow: ((values: readonly string[]) => void) | undefined;
  readonly #streams = new Map<string, LogStream>();
  #lineCount = 0;
  /** The process whose prefix stood before an error's first line, and may be missing from the rest. */
  #continuedProcess = '';

  constructor(emit: (trace: TextTrace) => void, onRow?: (values: readonly string[]) => void) {
    this.#emit = emit;
    this.#onRow = onRow;
  }

  push(part: LogPart): void {
    if (part.kind === 'skipped') return;
    if (part.kind === 'row') return this.#readRow(part.text, part.table);
    const record = part.kind === 'record' ? parseRecord(part.text) : undefined;
    if (record) {
      this.#countLine();
      const traces = this.#findInJson(record, '', 0);
      this.#emitAll(traces);
      // Indented data without a trace may be part of an error's message.
      if (traces.length === 0)
        for (const text of linesOf(part.text))
          this.#stream('').builder.pushNonFrame({ text, hasPrefix: false });
      return;
    }
    for (const line of linesOf(part.text)) {
      this.#countLine();
      this.#read(line, '', 0);
    }
  }

  #countLine(): void {
    if (++this.#lineCount % IDLE_LINES === 0) this.#closeIdleStreams(this.#lineCount - IDLE_LINES);
  }

  /** Emits the traces in progress. Call this when the input pauses. */
  flush(): void {
    for (const { builder } of this.#streams.values()) builder.flush();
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
    const hasPrefix = part.length < raw.length;
    if (outer === '' && hasPrefix)
      this.#continuedProcess = processName !== '' && isErrorHeader(part) ? processName : '';
    const name = outer === '' && !hasPrefix ? this.#continuedProcess : outer + processName;
    const rest = this.#joinParts(name, part, isPartial);
    if (rest === undefined) return;
    if (depth < MAXIMUM_STRING_DEPTH && this.#readContainer(rest, name, depth)) return;
    const { text } = stripMarkup(rest);
    if (text !== rest && depth < MAXIMUM_STRING_DEPTH) {
      // The line is read again, because colours may have hidden a prefix and HTML may hold line breaks.
      const whole = stripMarkup(raw.slice(0, raw.length - part.length) + rest).text;
      for (const line of whole.split('\n')) this.#read(line, outer, depth + 1);
    } else this.#stream(name).builder.push({ text, hasPrefix });
  }

  /** Reads a line whose frames, if it has any, are escaped. Returns `false` for any other line. */
  #readContainer(text: string, name: string, depth: number): boolean {
    const command = unescapeCommand(text);
    if (command?.text.includes('\n')) this.#emitAll(LogScanner.#scan(command.text, depth));
    else if (command) this.#read(command.text, name, depth + 1);
    if (command) return true;
    const record = parseRecord(text);
    const strings = record ? [] : findQuotedStrings(text);
    if (!record && !isStructuredRecord(text, strings)) return false;
    // The record ends any trace in the plain lines before it, and may be part of the next message.
    this.#stream(name).builder.pushNonFrame({ text, hasPrefix: false });
    if (record) this.#emitAll(this.#findInJson(record, name, depth));
    else this.#readStrings(text, strings, name, depth);
    return true;
  }

  /**
   * A string that is one line of output, as in Docker's `{"log":"    at f (a.js:1:2)\n"}`, continues
   * the stream of its key. Any other, as in `{"stack":"Error: a\n    at f (a.js:1:2)"}`, is scanned
   * by itself.
   */
  #findInJson(record: object, name: string, depth: number): TextTrace[] {
    return findErrors(record, (text, key, { stream }) => {
      const channel = stream === 'stdout' || stream === 'stderr' ? stream : undefined;
      if (!LINE_KEY.test(key)) return LogScanner.#scan(text, depth);
      const streamName = `${name}\n${channel} ${key}`;
      const isPartial = channel !== undefined && !text.endsWith('\n');
      const whole = key === 'log' ? this.#joinParts(`${streamName}\n`, text, isPartial) : text;
      return whole === undefined ? [] : this.#readValue(whole, streamName, depth);
    });
  }

  /** An export may have a whole trace in one cell, or one line of it in each row. */
  #readRow(text: string, table: Table): void {
    this.#countLine();
    const values = cellsOf(text, table).map(({ value }) => value);
    this.#onRow?.(values);
    if (isHeaderRow(values, table)) return;
    const { columns } = table;
    const keyOf = (index: number): string =>
      columns[index] && columns.indexOf(columns[index]) === index ? columns[index] : ` ${index}`;
    const fields = Object.fromEntries(values.map((value, index) => [keyOf(index), value]));
    const isWholeTrace = (key: string, value: string): boolean =>
      isStackKey(key) ||
      (!LINE_KEY.test(key) &&
        FILE_AND_LINE.test(value) &&
        isErrorHeader(messageBeside(fields, key) ?? ''));
    const traces = findErrors(fields, (value, key) =>
      isWholeTrace(key, value) ? LogScanner.#scan(value, 0) : this.#readValue(value, `\n${key}`, 0),
    );
    this.#emitAll(traces);
  }

  /** Reads a record that is no whole JSON: logfmt, an object as Node prints it, or a part of either. */
  #readStrings(text: string, strings: readonly QuotedString[], name: string, depth: number): void {
    const values = strings.map(
      ({ start, end }) => unescapeString(text.slice(start, end), '"').text,
    );
    const fields: Fields = Object.fromEntries(
      strings.map(({ key }, index) => [key, values[index]]),
    );
    // Only the first piece of a continued string has a key, so all its pieces go under the empty key.
    const isPiece = isContinuedString(text);
    const endsArray = text.includes(']');
    strings.forEach(({ key, inArray }, index) => {
      const value = values[index]!;
      const streamName = `${name}\n${isPiece ? '' : key}`;
      if (inArray || isPiece) {
        for (const line of linesOf(value)) this.#read(line, streamName, depth + 1);
        if (inArray && endsArray && strings[index + 1]?.key !== key)
          this.#stream(streamName).builder.flush();
        return;
      }
      const traces = LINE_KEY.test(key)
        ? this.#readValue(value, streamName, depth)
        : LogScanner.#scan(value, depth);
      const [first] = traces;
      if (first) first.message = chooseMessage(first.message, messageBeside(fields, key));
      this.#emitAll(traces);
    });
  }

  /** Adds a value of one line to a stream, or returns the traces in a value of several lines. */
  #readValue(value: string, streamName: string, depth: number): TextTrace[] {
    const lines = linesOf(value);
    if (lines.length > 1) return LogScanner.#scan(value, depth);
    this.#read(lines[0]!, streamName, depth + 1);
    return [];
  }

  /** Emits the traces of a record, after those that began before it. */
  #emitAll(traces: readonly TextTrace[]): void {
    if (traces.length > 0) this.flush();
    for (const trace of traces) this.#emit(trace);
  }

  /** The traces in a string that holds only complete ones. */
  static #scan(text: string, depth: number): TextTrace[] {
    if (!/:\d/.test(text)) return [];
    const traces: TextTrace[] = [];
    const inner = new LogScanner((trace) => traces.push(trace));
    const record = depth + 1 < MAXIMUM_STRING_DEPTH && /^\s*[[{]/.test(text) && parseRecord(text);
    if (record) inner.#emitAll(inner.#findInJson(record, '', depth + 1));
    else for (const line of linesOf(text)) inner.#read(line, '', depth + 1);
    inner.end();
    return traces;
  }
}

function linesOf(text: string): string[] {
  const lines = text.split(LOG_LINE_BREAK);
  if (lines.length > 1 && lines.at(-1) === '') lines.pop();
  return lines;
}
