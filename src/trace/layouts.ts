import { indentAt } from '../print/call-scope.js';
import {
  type LayoutContext,
  layOutValue,
  placeForJson,
  placeText,
  type PrintedPlace,
  type Row,
  rowText,
} from '../print/layouts.js';
import { escapeLine, jsonLine } from '../print/text.js';
import type { PrintedValue } from '../print/value.js';

/** What a call's lines have in common. */
export interface CallHeading {
  readonly id: number;
  readonly parentId: number | undefined;
  readonly depth: number;
  readonly name: string;
  /** Its lines carry its id, since its name and depth don't tell it from another open call. */
  readonly tagged: boolean;
  readonly parentTagged: boolean;
}

/** `rows` and `value` are `undefined` where an option hides them. */
export type TraceEvent =
  | { event: 'call'; place: PrintedPlace; rows: readonly Row[] | undefined }
  | { event: 'yield'; value: PrintedValue | undefined }
  | { event: 'return'; value: PrintedValue | undefined; milliseconds: number }
  | { event: 'throw'; error: PrintedValue; milliseconds: number }
  | InnerEvent;

export interface SourceLine {
  readonly line: number;
  readonly source: string;
  /** The digits of the function's last line number. */
  readonly width: number;
}

/** The events of `lines`. With `isResumed`, other lines have been printed since the change's own. */
type InnerEvent =
  | ({ event: 'line' } & SourceLine)
  | ({ event: 'failed-line' } & SourceLine)
  | ({ event: 'change'; rows: readonly Row[]; isResumed: boolean } & SourceLine)
  | { event: 'note'; reason: string };

export function layOutEvent(
  heading: CallHeading,
  event: TraceEvent,
  context: LayoutContext,
): string {
  if (context.layout === 'json') return eventAsJson(heading, event, context);
  const { colorize } = context;
  const within = event.event === 'call' && heading.parentTagged ? ` in #${heading.parentId}` : '';
  const tag = heading.tagged ? ` ${colorize('keyword', `#${heading.id}${within}`)}` : '';
  if (isInner(event)) {
    return innerLines(event, context)
      .map((line) => indentAt(heading.depth + 1) + line + tag)
      .join('\n');
  }
  const name = colorize('name', escapeLine(heading.name));
  return indentAt(heading.depth) + eventText(name, event, context) + tag;
}

function isInner(event: TraceEvent): event is InnerEvent {
  return 'line' in event || event.event === 'note';
}

function innerLines(event: InnerEvent, context: LayoutContext): string[] {
  const { colorize } = context;
  if (event.event === 'note') return [colorize('warning', `whereami: ${escapeLine(event.reason)}`)];
  const number = String(event.line).padStart(event.width);
  const source = escapeLine(event.source);
  if (event.event === 'line') return [`${colorize('faint', `${number} |`)} ${source}`];
  if (event.event === 'failed-line') return [colorize('failure', `${number} ✗ ${source}`)];
  const gutter = colorize('faint', `${' '.repeat(event.width)} |`);
  const rows = event.rows.map((row) => `${gutter}   ${rowText(row, context)}`);
  return event.isResumed ? [colorize('faint', `${number} | … ${source}`), ...rows] : rows;
}

function eventText(
  name: string,
  event: Exclude<TraceEvent, InnerEvent>,
  context: LayoutContext,
): string {
  const { colorize, platform } = context;
  const after = (prefix: string, value: PrintedValue | undefined): string =>
    value === undefined ? '' : prefix + layOutValue(value, context);
  if (event.event === 'call') {
    const rows = event.rows?.map((row) => rowText(row, context)).join(', ') ?? '…';
    const place = colorize('place', placeText(event.place, platform));
    return `→ ${name}(${rows}) ${colorize('faint', 'at')} ${place}`;
  }
  if (event.event === 'yield') return `↳ ${name} yielded${after(' ', event.value)}`;
  const time = colorize('faint', `(${event.milliseconds.toFixed(1)} ms)`);
  if (event.event === 'return') return `← ${name}${after(' = ', event.value)} ${time}`;
  const error = typeof event.error === 'string' ? event.error : layOutValue(event.error, context);
  return `${colorize('failure', '✗')} ${name} ${colorize('failure', `threw ${error}`)} ${time}`;
}

function eventAsJson(
  { id, parentId, depth, name }: CallHeading,
  event: TraceEvent,
  { platform }: LayoutContext,
): string {
  const common = { event: event.event, id, parent: parentId ?? null, depth, function: name };
  if (event.event === 'call') {
    return jsonLine({ ...common, ...placeForJson(event.place, platform), values: event.rows });
  }
  if (event.event === 'change')
    return jsonLine({ ...common, line: event.line, values: event.rows });
  if ('line' in event) return jsonLine({ ...common, line: event.line, source: event.source });
  if (event.event === 'yield' || event.event === 'note') return jsonLine({ ...common, ...event });
  return jsonLine({ ...common, ...event, milliseconds: Number(event.milliseconds.toFixed(3)) });
}
