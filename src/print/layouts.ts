// The layouts of a `debug` call, and the parts that trace lines share with them.
import { indentAt, openScope, printedScope } from './call-scope.js';
import { type Colorize, colorizeValue } from './colorize.js';
import type { Platform } from './platform.js';
import type { Layout } from './settings.js';
import { escapeLine, jsonLine, widthOf } from './text.js';
import type { PrintedValue } from './value.js';

export interface PrintedPlace {
  readonly file: string;
  /** 0 where it is unknown. */
  readonly line: number;
  readonly column: number;
  readonly function: string;
  /** The line is one of the running code, which may have been compiled from another line. */
  readonly compiled?: boolean;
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
  readonly value: PrintedValue;
}

/** How one text is being laid out. */
export interface LayoutContext {
  readonly platform: Platform;
  readonly layout: Layout;
  readonly colorize: Colorize;
  /** Collects the objects for which the text holds an `OBJECT_MARK`, in order. */
  readonly objects: object[];
}

/** Users' text can't hold this character, since its control characters are escaped. */
export const OBJECT_MARK = '\0';

/** Under a longer label there would be no room left beside it. */
const WIDEST_ALIGNED_LABEL = 40;

export function layOutReport(report: Report, context: LayoutContext): string {
  const scope = printedScope(openScope(context.platform.activeScope()));
  if (context.layout === 'json') {
    return jsonLine({
      ...placeForJson(report.place, context.platform),
      function: report.place.function,
      values: report.rows,
      reason: report.note,
      parent: scope?.id,
    });
  }
  const text = reportText(report, context);
  if (!scope) return text;
  const indent = indentAt(scope.depth! + 1);
  return indent + text.replaceAll('\n', `\n${indent}`);
}

function reportText({ place, rows, note }: Report, context: LayoutContext): string {
  const { layout, colorize, platform } = context;
  const separator = layout === 'line' ? colorize('faint', ' / ') : '\n';
  let text = headingOf(place, platform, separator, colorize);
  for (const row of rows) text += separator + rowText(row, context);
  if (note === undefined) return text;
  return text + separator + colorize('warning', `whereami: ${escapeLine(note)}`);
}

interface CachedHeading {
  readonly path: string;
  readonly separator: string;
  readonly colorize: Colorize;
  readonly text: string;
}

const headings = /* @__PURE__ */ new WeakMap<PrintedPlace, CachedHeading>();

/** It is cached for each place, because making it anew is a good part of a warm call's time. */
function headingOf(
  place: PrintedPlace,
  platform: Platform,
  separator: string,
  colorize: Colorize,
): string {
  const path = platform.displayPath(place.file);
  const last = headings.get(place);
  if (last?.path === path && last.separator === separator && last.colorize === colorize) {
    return last.text;
  }
  const text = [
    `${colorize('faint', 'debug info at')} ${colorize('place', placeText(place, platform))}`,
    `${colorize('faint', 'function')} ${colorize('name', escapeLine(place.function))}`,
  ].join(separator);
  headings.set(place, { path, separator, colorize, text });
  return text;
}

export function placeText({ file, line, compiled }: PrintedPlace, platform: Platform): string {
  const path = escapeLine(platform.displayPath(file));
  if (line === 0) return path;
  return compiled ? `${path}:${line} (compiled)` : `${path}:${line}`;
}

export function placeForJson(
  { file, line, column, compiled }: PrintedPlace,
  platform: Platform,
): object {
  return { file: platform.displayPath(file), line: line || null, column: column || null, compiled };
}

/** `label = value`, with the value's further lines aligned beside the label. */
export function rowText({ label, value }: Row, context: LayoutContext): string {
  const text = layOutValue(value, context);
  if (label === null) return text;
  const safeLabel = escapeLine(label);
  const start = `${context.colorize('label', safeLabel)} = `;
  if (!text.includes('\n')) return start + text;
  const width = widthOf(safeLabel);
  const indent = ' '.repeat(width <= WIDEST_ALIGNED_LABEL ? width + ' = '.length : 2);
  return start + text.replaceAll('\n', `\n${indent}`);
}

export function layOutValue(value: PrintedValue, { colorize, objects }: LayoutContext): string {
  if (typeof value === 'string') return colorizeValue(value, colorize);
  objects.push(value);
  return OBJECT_MARK;
}
