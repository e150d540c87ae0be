import { type Colorize, colorizeValue } from '../print/colorize.js';
import { placeForJson, placeText, type PrintedPlace, type Row, rowText } from '../print/layouts.js';
import { indentAt } from '../print/nesting.js';
import type { Layout } from '../print/settings.js';
import { escapeLine, jsonLine } from '../print/text.js';

/** What a call's lines have in common. */
export interface Heading {
  readonly id: number;
  readonly parentId: number | undefined;
  readonly depth: number;
  readonly name: string;
  /** Its lines carry its id, since its name and depth don't tell it from another open call. */
  readonly tagged: boolean;
  readonly parentTagged: boolean;
}

/** Texts are free of control characters already, and `undefined` where an option hides them. */
export type TraceEvent =
  | {
      readonly event: 'call';
      readonly place: PrintedPlace;
      readonly rows: readonly Row[] | undefined;
    }
  | { readonly event: 'yield'; readonly value: string | undefined }
  | { readonly event: 'return'; readonly value: string | undefined; readonly milliseconds: number }
  | { readonly event: 'throw'; readonly error: string; readonly milliseconds: number };

export function traceLine(
  heading: Heading,
  event: TraceEvent,
  layout: Layout,
  paint: Colorize,
): string {
  if (layout === 'json') return asJson(heading, event);
  const line =
    indentAt(heading.depth) + eventText(paint('name', escapeLine(heading.name)), event, paint);
  if (!heading.tagged) return line;
  const within = event.event === 'call' && heading.parentTagged ? ` in #${heading.parentId}` : '';
  return `${line} ${paint('keyword', `#${heading.id}${within}`)}`;
}

function eventText(name: string, event: TraceEvent, paint: Colorize): string {
  if (event.event === 'call') {
    const rows = event.rows?.map((row) => rowText(row, paint)).join(', ') ?? '…';
    return `→ ${name}(${rows}) ${paint('faint', 'at')} ${paint('place', placeText(event.place))}`;
  }
  const value =
    event.event === 'throw' || event.value === undefined ? '' : colorizeValue(event.value, paint);
  if (event.event === 'yield') return `↳ ${name} yielded${value && ` ${value}`}`;
  const time = paint('faint', `(${event.milliseconds.toFixed(1)} ms)`);
  if (event.event === 'return') return `← ${name}${value && ` = ${value}`} ${time}`;
  return `${paint('failure', '✗')} ${name} ${paint('failure', `threw ${event.error}`)} ${time}`;
}

function asJson({ id, parentId, depth, name }: Heading, event: TraceEvent): string {
  const common = { event: event.event, id, parent: parentId ?? null, depth, function: name };
  if (event.event === 'call')
    return jsonLine({ ...common, ...placeForJson(event.place), values: event.rows });
  if (event.event === 'yield') return jsonLine({ ...common, ...event });
  return jsonLine({ ...common, ...event, milliseconds: Number(event.milliseconds.toFixed(3)) });
}
