// The layouts of a `debug` call, and the parts that trace lines share with them.
import type { Colorize } from './colorize.js';
import type { Platform, PrintedPlace } from './platform.js';
import type { Layout } from './settings.js';
import { escapeLine, jsonLine } from './text.js';
import type { PrintedValue } from './value.js';

export type { PrintedPlace };

/** One of the callers that the `stack` option shows. */
export interface PrintedCaller extends PrintedPlace {
  /** The function is not on the stack: it awaits the one that is listed before it. */
  readonly awaiting?: true | undefined;
}

/** What the `time` option shows. */
export interface Timing {
  readonly date: Date;
  /** Milliseconds since the last line that showed a time. Unset for the first. */
  readonly elapsed: number | undefined;
}

/** One printed call, before it has a layout. */
export interface Report {
  readonly place: PrintedPlace;
  readonly callers?: readonly PrintedCaller[] | undefined;
  readonly timing?: Timing | undefined;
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

export function layOutReport(report: Report, context: LayoutContext): string {
  const { platform } = context;
  const nesting = platform.nesting();
  if (context.layout === 'json') {
    return jsonLine({
      ...placeForJson(report.place, platform),
      function: report.place.function,
      stack: report.callers?.map((caller) => ({
        ...placeForJson(caller, platform),
        function: caller.function,
        awaiting: caller.awaiting,
      })),
      time: report.timing?.date,
      elapsed: report.timing?.elapsed,
      values: report.rows,
      reason: report.note,
      parent: nesting?.parentId,
    });
  }
  const text = reportText(report, context);
  return nesting?.indent(text) ?? text;
}

function reportText(
  { place, callers, timing, rows, note }: Report,
  context: LayoutContext,
): string {
  const { layout, colorize, platform } = context;
  const separator = layout === 'line' ? colorize('faint', ' / ') : '\n';
  let text = (platform.cachedHeading ?? headingOf)(place, platform, separator, colorize);
  if (callers) for (const caller of callers) text += separator + callerText(caller, context);
  if (timing) text += separator + colorize('faint', timingText(timing));
  for (const row of rows) text += separator + rowText(row, context);
  if (note === undefined) return text;
  return text + separator + colorize('warning', `whereami: ${escapeLine(note)}`);
}

/** `called from cart.ts:12 Cart.add()` */
function callerText(caller: PrintedCaller, { colorize, platform }: LayoutContext): string {
  const start = colorize('faint', caller.awaiting ? 'awaited at' : 'called from');
  const name = caller.function === '<unknown>' ? '' : ` ${escapeLine(caller.function)}()`;
  return `${start} ${colorize('place', placeText(caller, platform))}${name}`;
}

/** `time 14:03:07.215 (+12.5 ms)`, in the local time zone. */
function timingText({ date, elapsed }: Timing): string {
  // The `Z` of the ISO form is cut off, and its milliseconds are the same in every zone.
  const clock = date.toTimeString().slice(0, 8) + date.toISOString().slice(-5, -1);
  return elapsed === undefined ? `time ${clock}` : `time ${clock} (+${elapsed.toFixed(1)} ms)`;
}

export function headingOf(
  place: PrintedPlace,
  platform: Platform,
  separator: string,
  colorize: Colorize,
): string {
  return [
    `${colorize('faint', 'debug info at')} ${colorize('place', placeText(place, platform))}`,
    `${colorize('faint', 'function')} ${colorize('name', escapeLine(place.function))}`,
  ].join(separator);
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
  const aligned = context.platform.alignValue?.(safeLabel, text) ?? text;
  return `${context.colorize('label', safeLabel)} = ${aligned}`;
}

export function layOutValue(value: PrintedValue, { colorize, objects }: LayoutContext): string {
  if (typeof value === 'string') return colorize('value', value);
  objects.push(value);
  return OBJECT_MARK;
}
