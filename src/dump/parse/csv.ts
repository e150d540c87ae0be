// Reads the rows of a CSV or TSV export. A streaming library such as csv-parse doesn't fit: it takes
// over the whole input and yields values, while `--rewrite` must keep every byte around a changed
// cell, and a line that is no row, or whose quote never closes, must go on as a plain line of a log.
import { FILE_AND_LINE } from './records.js';

export interface Table {
  readonly separator: string;
  /** The names in the header row, or none if the export has no header. */
  readonly columns: readonly string[];
}

export interface Cell {
  /** The offsets of the cell, with its quotes. */
  readonly start: number;
  readonly end: number;
  readonly isQuoted: boolean;
  readonly value: string;
}

export interface Row {
  readonly cells: readonly Cell[];
  /** The offset just after the row's line break. */
  readonly end: number;
}

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 20;
const MAXIMUM_TITLE_ROWS = 6;
/** The second form is UTF-8's mark in text that has one character for each byte. */
export const BYTE_ORDER_MARK = /^(?:\ufeff|\xef\xbb\xbf)/;
const COLUMN_NAME = /^(?:[@_#$a-z\x80-\uffff](?:[^:={}"\n]{0,60}[^\s:={}"])?)?$/i;

/** Reads the row at `from`. Returns `undefined` if the text ends inside a quoted cell. */
export function readRow(text: string, from: number, separator: string): Row | undefined {
  const cells: Cell[] = [];
  let offset = from + (BYTE_ORDER_MARK.exec(text.slice(from, from + 3))?.[0].length ?? 0);
  for (;;) {
    const cell = readCell(text, offset, separator);
    if (!cell) return undefined;
    cells.push(cell);
    offset = cell.end;
    while (text[offset] === ' ') offset++;
    if (text[offset] !== separator) break;
    offset++;
  }
  const breakLength = text.startsWith('\r\n', offset) ? 2 : 1;
  return { cells, end: Math.min(text.length, offset + breakLength) };
}

/** The cells of a text that holds one row. */
export function cellsOf(row: string, { separator }: Table): readonly Cell[] {
  return readRow(row, 0, separator)?.cells ?? [];
}

export function isHeaderRow(values: readonly string[], { columns }: Table): boolean {
  return columns.length > 0 && columns.every((name, index) => values[index]?.trim() === name);
}

function readCell(text: string, from: number, separator: string): Cell | undefined {
  const endsCell = (offset: number): boolean =>
    offset >= text.length ||
    text[offset] === separator ||
    text[offset] === '\n' ||
    text[offset] === '\r';
  let start = from;
  while (text[start] === ' ') start++;
  if (text[start] === '"') {
    let closing = text.indexOf('"', start + 1);
    while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
    if (closing < 0) return undefined;
    let next = closing + 1;
    while (text[next] === ' ') next++;
    if (endsCell(next)) {
      const value = text.slice(start + 1, closing).replaceAll('""', '"');
      return { start, end: closing + 1, isQuoted: true, value };
    }
  }
  let end = start;
  while (!endsCell(end)) end++;
  return { start: from, end, isQuoted: false, value: text.slice(from, end) };
}

/** The text that gives a cell a new value. It is quoted if it was before, or if it now has to be. */
export function writeCell(cell: Cell, value: string, separator: string): string {
  // An export that leaves quotes bare in a cell, as TSV often does, doesn't use them for quoting.
  const hasNewQuote = value.includes('"') && !cell.value.includes('"');
  const needsQuotes = cell.isQuoted || hasNewQuote || value.includes(separator);
  return needsQuotes ? `"${value.replaceAll('"', '""')}"` : value;
}

/** Whether a row is one of the table's, and not a title, a footer or a plain line of a log. */
export function isRowOf({ columns }: Table, { cells }: Row): boolean {
  return (
    cells.some(({ isQuoted }) => isQuoted) || (cells.length > 1 && cells.length >= columns.length)
  );
}

/**
 * Recognises an export by its first rows. Many logs have a comma or a bar in each line, so that alone
 * is not enough. It takes a `sep=` line, a header that all rows fit, or a trace in a quoted cell.
 * The answer is `cut` if it depends on a quoted cell whose end has not come yet.
 */
export function detectTable(head: string): Table | 'cut' | undefined {
  const declared = /^"?sep=(.)"?[,;]*$/im.exec(
    head.replace(BYTE_ORDER_MARK, '').slice(0, 200),
  )?.[1];
  let best: { table: Table; width: number } | undefined;
  let hasOpenCell = false;
  for (const separator of declared ? [declared] : SEPARATORS) {
    const { rows, isCut } = sampleRows(head, separator);
    hasOpenCell ||= isCut;
    const quoted = rows.find((cells) => cells.some(holdsQuotedTrace));
    const header = rows.slice(0, MAXIMUM_TITLE_ROWS).find((cells, index) => {
      if (!isHeader(cells)) return false;
      if (quoted) return index < rows.indexOf(quoted) && cells.length >= quoted.length;
      const body = rows.slice(index + 1);
      return (body.length > 0 || isCut) && body.every(({ length }) => length === cells.length);
    });
    if (!declared && !quoted && !header) continue;
    const width = (header ?? quoted)?.length ?? 0;
    const columns = header?.map(({ value }) => value.trim()) ?? [];
    if (!best || width > best.width) best = { table: { separator, columns }, width };
  }
  return best?.table ?? (hasOpenCell ? 'cut' : undefined);
}

/** The first rows that are not empty. `isCut` says that the text ends inside the next one. */
function sampleRows(
  text: string,
  separator: string,
): { rows: (readonly Cell[])[]; isCut: boolean } {
  const rows: (readonly Cell[])[] = [];
  for (let offset = 0; offset < text.length && rows.length < SAMPLE_ROWS;) {
    const row = readRow(text, offset, separator);
    if (!row) return { rows, isCut: true };
    if (row.cells.some(({ value }) => value.trim() !== '')) rows.push(row.cells);
    offset = row.end;
  }
  return { rows, isCut: false };
}

function isHeader(cells: readonly Cell[]): boolean {
  const names = cells.map(({ value }) => value.trimStart());
  return names.filter(Boolean).length > 1 && names.every((name) => COLUMN_NAME.test(name));
}

/** A line break or a doubled quote tells a cell from a JSON string, which has neither. */
function holdsQuotedTrace({ isQuoted, value }: Cell): boolean {
  return isQuoted && /[\n\r]|(?<!\\)"/.test(value) && FILE_AND_LINE.test(value);
}
