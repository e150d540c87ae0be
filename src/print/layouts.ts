import { type Colorize, colorizeValue } from './colorize.js';
import { currentNest, indentAt, type Nest, shownNest } from './nesting.js';
import { displayPath, workingDirectory } from './paths.js';
import type { Layout } from './settings.js';
import { escapeLine, jsonLine, widthOf } from './text.js';

export interface PrintedPlace {
  readonly file: string;
  /** 0 where it is unknown. */
  readonly line: number;
  readonly column: number;
  readonly function: string;
}

/** One printed call, before it has a layout. */
export interface Report {
  readonly place: PrintedPlace;
  readonly rows: readonly Row[];
  /** Why something is unknown. */
  readonly note: string | undefined;
}

export interface Row {
  /** `null` for a literal. */
  readonly label: string | null;
  /** Free of control characters already. */
  readonly value: string;
}

/** Under a longer label there would be no room left beside it. */
const WIDEST_ALIGNED_LABEL = 40;

export function layOut(report: Report, layout: Layout, paint: Colorize): string {
  const nest = shownNest(currentNest());
  if (layout === 'json') return asJson(report, nest);
  const text = asText(report, layout, paint);
  if (!nest) return text;
  const indent = indentAt(nest.depth! + 1);
  return indent + text.replaceAll('\n', `\n${indent}`);
}

function asText(report: Report, layout: Layout, paint: Colorize): string {
  const separator = layout === 'line' ? paint('faint', ' / ') : '\n';
  let text = headingOf(report.place, separator, paint);
  for (const row of report.rows) text += separator + rowText(row, paint);
  if (report.note === undefined) return text;
  return text + separator + paint('warning', `whereami: ${escapeLine(report.note)}`);
}

const headings = new WeakMap<
  PrintedPlace,
  { directory: string; separator: string; paint: Colorize; text: string }
>();

/** The same for every call from one place, and a good part of a warm call's time if made anew. */
function headingOf(place: PrintedPlace, separator: string, paint: Colorize): string {
  const directory = workingDirectory();
  const last = headings.get(place);
  if (last?.directory === directory && last.separator === separator && last.paint === paint) {
    return last.text;
  }
  const text = [
    `${paint('faint', 'debug info at')} ${paint('place', placeText(place))}`,
    `${paint('faint', 'function')} ${paint('name', escapeLine(place.function))}`,
  ].join(separator);
  headings.set(place, { directory, separator, paint, text });
  return text;
}

export function placeText({ file, line }: Pick<PrintedPlace, 'file' | 'line'>): string {
  return escapeLine(displayPath(file)) + (line > 0 ? `:${line}` : '');
}

export function placeForJson({ file, line, column }: PrintedPlace): object {
  return { file: displayPath(file), line: line || null, column: column || null };
}

export function rowText({ label, value }: Row, paint: Colorize): string {
  const shown = colorizeValue(value, paint);
  if (label === null) return shown;
  const safeLabel = escapeLine(label);
  const start = `${paint('label', safeLabel)} = `;
  if (!value.includes('\n')) return start + shown;
  const width = widthOf(safeLabel);
  const indent = ' '.repeat(width <= WIDEST_ALIGNED_LABEL ? width + ' = '.length : 2);
  return start + shown.replaceAll('\n', `\n${indent}`);
}

function asJson({ place, rows, note }: Report, nest: Nest | undefined): string {
  return jsonLine({
    ...placeForJson(place),
    function: place.function,
    values: rows,
    reason: note,
    parent: nest?.id,
  });
}
