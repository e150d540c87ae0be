// Cuts a log into parts that can each be read alone: plain lines, the rows of a CSV export, and JSON
// records that span several lines or share one long line. Joined again, the parts are the log.
import { BYTE_ORDER_MARK, detectTable, isRowOf, readRow, type Table } from './csv.js';
import { endOfObject, endOfString, nextToken } from './json-tokens.js';
import { MAXIMUM_LINE_LENGTH } from './limits.js';

export type LogPart =
  /** `skipped` is a piece of a line or a string that is too long to search. */
  | { readonly kind: 'lines' | 'record' | 'skipped'; readonly text: string }
  | { readonly kind: 'row'; readonly text: string; readonly table: Table };

/** An export must show itself within this many characters, or this many pieces of the input. */
const HEAD_LENGTH = 64 * 1024;
const HEAD_PIECES = 30;
/** A brace that ends its line, or that is followed by one member, as indented JSON starts. */
const INDENTED_OBJECT = /\{(?:[ \t]*[\r\n]\s{0,200}(?:"|$)| "(?=[^\r\n{}]{1,200},[\r\n]))/g;
const RECORD_TAIL = /,?[ \t]*(?:\r\n|[\r\n])?/y;
const MAY_HOLD_FRAME = /[^"\s]:\d|"line[nN]o"/;
const JSON_START = /^[^"]{0,200}?[[{]\s*[[{"]/;

export class ContainerSplitter {
  /** The start of a row, a record or a token whose end has not come yet. */
  #held = '';
  #head = '';
  #pieceCount = 0;
  #table: Table | undefined;
  /** What the line is, while the input is inside one that is too long to hold. */
  #longLine: 'json' | 'string' | 'other' | undefined;
  #parts: LogPart[] = [];

  /** Whether the next parts may start with text that was pushed earlier. */
  get isHolding(): boolean {
    return this.#held !== '';
  }

  /** Takes whole lines. */
  pushLines(text: string): LogPart[] {
    const table = this.#detectTable(text);
    if (table === 'cut') this.#held += text;
    else {
      this.#table ??= table;
      this.#splitLines(this.#takeHeld() + text, false);
    }
    return this.#parts.splice(0);
  }

  /** Takes a piece of a line that is too long to hold. `isLast` says that the line ends with it. */
  pushLongLine(text: string, isLast: boolean): LogPart[] {
    if (this.#longLine === undefined) {
      this.#splitLines(this.#takeHeld(), true);
      this.#longLine = JSON_START.test(text.slice(0, 1000)) ? 'json' : 'other';
      const prefix = this.#longLine === 'json' ? text.search(/[[{]\s*[[{"]/) : 0;
      this.#add('lines', text.slice(0, prefix));
      this.#splitLongLine(text.slice(prefix), isLast);
    } else this.#splitLongLine(this.#takeHeld() + text, isLast);
    if (isLast) this.#longLine = undefined;
    return this.#parts.splice(0);
  }

  end(): LogPart[] {
    if (this.#longLine) return this.pushLongLine('', true);
    this.#splitLines(this.#takeHeld(), true);
    return this.#parts.splice(0);
  }

  #takeHeld(): string {
    const held = this.#held;
    this.#held = '';
    return held;
  }

  #add(kind: 'lines' | 'record' | 'skipped', text: string): void {
    if (text !== '') this.#parts.push({ kind, text });
  }

  #detectTable(text: string): Table | 'cut' | undefined {
    if (this.#table || this.#head.length >= HEAD_LENGTH || ++this.#pieceCount > HEAD_PIECES)
      return undefined;
    this.#head += text.slice(0, MAXIMUM_LINE_LENGTH);
    const isJson = /^\s*(?:\{\s*"|\[\s*[[{"])/.test(this.#head.replace(BYTE_ORDER_MARK, ''));
    return isJson ? undefined : detectTable(this.#head);
  }

  #splitLines(text: string, isLast: boolean): void {
    if (this.#table) this.#splitRows(text, this.#table, isLast);
    else this.#splitRecords(text, isLast);
  }

  #splitRows(text: string, table: Table, isLast: boolean): void {
    const lineBreak = /\r\n|[\r\n]|$/g;
    for (let offset = 0; offset < text.length;) {
      const row = readRow(text, offset, table.separator);
      if (!row && !isLast && text.length - offset <= MAXIMUM_LINE_LENGTH) {
        this.#held = text.slice(offset);
        return;
      }
      const start = offset;
      if (row && isRowOf(table, row)) {
        offset = row.end;
        this.#parts.push({ kind: 'row', text: text.slice(start, offset), table });
      } else {
        lineBreak.lastIndex = start;
        lineBreak.test(text);
        offset = lineBreak.lastIndex;
        this.#add('lines', text.slice(start, offset));
      }
    }
  }

  /** An object that is too large is passed over, and so the objects inside it become the records. */
  #splitRecords(text: string, isLast: boolean): void {
    let done = 0;
    const first = text.indexOf('{');
    INDENTED_OBJECT.lastIndex = first < 0 ? text.length : first;
    for (let match; (match = INDENTED_OBJECT.exec(text));) {
      const end = endOfObject(text, match.index);
      if (end === 'invalid' || (end === 'cut' && isLast)) continue;
      if (end !== 'cut') INDENTED_OBJECT.lastIndex = end;
      if (end !== 'cut' && !MAY_HOLD_FRAME.test(text.slice(match.index, end))) continue;
      let start = match.index;
      while (start > done && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
      this.#add('lines', text.slice(done, start));
      if (end === 'cut') {
        this.#held = text.slice(start);
        return;
      }
      done = afterRecord(text, end);
      this.#add('record', text.slice(start, done));
    }
    this.#add('lines', text.slice(done));
  }

  /**
   * Each object that is small enough becomes a record, and the text between them is cut between
   * tokens. `[{"a":1},"b",{"c":2}]` gives `[`, `{"a":1},`, `"b",`, `{"c":2}` and `]`.
   */
  #splitLongLine(text: string, isLast: boolean): void {
    let done = this.#longLine === 'string' ? this.#skipString(text, 0, 0) : 0;
    let offset = done;
    const addUpTo = (kind: 'lines' | 'record', end: number): void => {
      this.#add(kind, text.slice(done, end));
      done = offset = end;
    };
    while (this.#longLine === 'json') {
      const token = nextToken(text, offset);
      const end = typeof token === 'string' ? text.length : token.end;
      if (token === 'invalid' || end - offset > MAXIMUM_LINE_LENGTH) {
        addUpTo('lines', offset);
        const opening = /^\s{0,200}"/.exec(text.slice(offset, offset + 201));
        if (opening) done = offset = this.#skipString(text, offset, offset + opening[0].length);
        else this.#longLine = 'other';
      } else if (token === 'cut') break;
      else if (text[token.start] === '{') {
        const objectEnd = endOfObject(text, token.start);
        if (objectEnd === 'cut' && !isLast) break;
        addUpTo('lines', offset);
        if (typeof objectEnd === 'number') addUpTo('record', afterRecord(text, objectEnd));
        else offset = end;
      } else {
        if (end - done > MAXIMUM_LINE_LENGTH) addUpTo('lines', offset);
        offset = end;
        if (text[token.start] === ',' && end - done > HEAD_LENGTH) addUpTo('lines', end);
      }
    }
    if (this.#longLine === 'other') this.#add('skipped', text.slice(done));
    else if (isLast) this.#add('lines', text.slice(done));
    else this.#held = text.slice(done);
  }

  /** Skips from `start` to the end of the string that `inside` lies in, or as far as the text goes. */
  #skipString(text: string, start: number, inside: number): number {
    const found = endOfString(text, inside);
    let end = typeof found === 'number' ? found : text.length;
    // Final backslashes are kept back, because they may escape a quote in the next piece.
    if (found === 'cut') {
      let run = end;
      while (run > inside && text[run - 1] === '\\') run--;
      end -= (end - run) % 2;
    }
    this.#longLine = typeof found === 'number' ? 'json' : 'string';
    this.#add('skipped', text.slice(start, end));
    return end;
  }
}

/** A record takes the comma and the line break after it. */
function afterRecord(text: string, end: number): number {
  RECORD_TAIL.lastIndex = end;
  RECORD_TAIL.test(text);
  return RECORD_TAIL.lastIndex;
}

/** The parts of a whole text. */
export function splitContainers(text: string): LogPart[] {
  const splitter = new ContainerSplitter();
  const parts: LogPart[][] = [];
  let done = 0;
  if (text.length > MAXIMUM_LINE_LENGTH) {
    for (const { index, 0: line } of text.matchAll(/[^\r\n]+(?:\r\n|[\r\n])?/g)) {
      if (line.length <= MAXIMUM_LINE_LENGTH) continue;
      parts.push(splitter.pushLines(text.slice(done, index)), splitter.pushLongLine(line, true));
      done = index + line.length;
    }
  }
  parts.push(splitter.pushLines(text.slice(done)), splitter.end());
  return parts.flat();
}
