import { type Paint, paintValue } from './paint.js';
import type { Layout } from './settings.js';
import { escapeLine, jsonLine, widthOf } from './text.js';

/** One printed call, before it has a layout. */
export interface Report {
  /** As it is to be shown. */
  readonly file: string;
  /** 0 where it is unknown. */
  readonly line: number;
  readonly column: number;
  readonly function: string;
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

export function layOut(report: Report, layout: Layout, paint: Paint): string {
  if (layout === 'json') return asJson(report);
  const separator = layout === 'line' ? paint('faint', ' / ') : '\n';
  let text = `${paint('faint', 'debug info at')} ${paint('place', placeText(report))}`;
  text += `${separator}${paint('faint', 'function')} ${paint('name', escapeLine(report.function))}`;
  for (const row of report.rows) text += separator + rowText(row, paint);
  if (report.note === undefined) return text;
  return text + separator + paint('warning', `whereami: ${escapeLine(report.note)}`);
}

export function placeText({ file, line }: { file: string; line: number }): string {
  return line > 0 ? `${escapeLine(file)}:${line}` : escapeLine(file);
}

export function rowText({ label, value }: Row, paint: Paint): string {
  const shown = paintValue(value, paint);
  if (label === null) return shown;
  const safeLabel = escapeLine(label);
  const start = `${paint('label', safeLabel)} = `;
  if (!value.includes('\n')) return start + shown;
  const width = widthOf(safeLabel);
  const indent = ' '.repeat(width <= WIDEST_ALIGNED_LABEL ? width + ' = '.length : 2);
  return start + shown.replaceAll('\n', `\n${indent}`);
}

function asJson({ file, line, column, function: name, rows, note }: Report): string {
  const place = { file, line: line || null, column: column || null };
  return jsonLine({ ...place, function: name, values: rows, reason: note });
}
