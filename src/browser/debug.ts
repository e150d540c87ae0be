import { pairUp, unlabelled } from '../debug/labels.js';
import {
  currentSettings,
  type Options,
  PRINTER_RULES,
  type Settings,
  withOptions,
} from '../print/settings.js';
import { escapeLine, jsonLine } from '../print/text.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { checkOptions } from '../shared/options.js';
import { emit, indent, joined, openCalls } from './console.js';
import { placeIn, placeText, USE_PLUGIN } from './place.js';
import { shown, type Shown } from './value.js';

const START = 'debug info at';
const said = new Set<string>();

export function createDebug(options: Options & { up?: number } = {}): unknown {
  const { up = 0, ...own } = checkOptions('createDebug', options, PRINTER_RULES);
  const settings = (): Settings => withOptions(currentSettings(), own);

  function debug(this: unknown, ...values: unknown[]): unknown {
    const now = settings();
    if (now.enabled)
      emit(...report(this, new Error(), up, values, now, now.output !== undefined), now);
    return values.length > 1 ? values : values[0];
  }

  function format(this: unknown, ...values: unknown[]): string {
    return report(this, new Error(), up, values, settings(), true)
      .flat()
      .join(' ')
      .replace(/^ \{/, '{');
  }

  function variables(this: unknown): void {
    const now = settings();
    if (now.enabled)
      emit(
        ...report(
          this,
          new Error(),
          up,
          [],
          now,
          true,
          "a browser doesn't show a function's variables",
        ),
        now,
      );
  }

  return Object.assign(debug, { format, args: variables, locals: variables });
}

function report(
  receiver: unknown,
  error: Error,
  up: number,
  values: unknown[],
  settings: Settings,
  asText: boolean,
  trouble?: string,
): [string, Shown[]] {
  const site = up === 0 ? buildTimeSite(receiver) : undefined;
  const place = site ?? placeIn(error, up);
  const labelled = site?.arguments && pairUp(site.arguments, values);
  const why =
    trouble ??
    (labelled ? undefined : site ? 'the call does not show which values it passes' : USE_PLUGIN);
  const reason =
    why && !said.has(why) && said.add(why) ? `unknown here, because ${why}` : undefined;
  const isJson = settings.layout === 'json';
  const rows = (labelled ?? unlabelled(values)).map(({ label, literal, value }, index) => ({
    label: literal ? null : (label ?? `<arg ${index + 1}>`),
    value: shown(literal ? '' : label, value, settings, asText || isJson),
  }));
  const { file, line, column } = place;
  if (isJson)
    return [
      '',
      [
        jsonLine({
          file,
          line,
          column,
          function: place.function,
          values: rows,
          reason,
          parent: openCalls.at(-1),
        }),
      ],
    ];
  const gap = settings.layout === 'line' ? ' / ' : `\n${indent()}`;
  const pieces = rows.flatMap(({ label, value }) => [
    gap + (label === null ? '' : `${escapeLine(label)} = `),
    value,
  ]);
  const heading = `${escapeLine(placeText(place))}${gap}function ${escapeLine(place.function)}`;
  return [
    indent() + START,
    joined([heading, ...pieces, ...(reason ? [`${gap}whereami: ${reason}`] : [])]),
  ];
}

export const debug = /* @__PURE__ */ createDebug();
