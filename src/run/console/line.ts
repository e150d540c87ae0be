// What a console call prints once it has its place and, for bare values, their labels.
import type { Observation } from '../../debug/observation.js';
import type { Colorize } from '../../print/colorize.js';
import { placeText, rowText } from '../../print/layouts.js';
import { nodePlatform } from '../../print/node.js';
import { escapeLine } from '../../print/text.js';
import { printLabelled, printValue } from '../../print/value.js';
import { isLibraryFile } from '../files.js';
import { settingsHiding } from '../secrets.js';

const FORMAT_DIRECTIVE = /%[sdifjoOc]/;

/** The values to give the console in the place of `values`. */
export function labelledValues(
  observation: Observation,
  values: unknown[],
  colorize: Colorize,
): unknown[] {
  const { site } = observation;
  const name = `${escapeLine(site.function)}()`;
  const place = `${colorize('place', placeText(site, nodePlatform))} ${colorize('faint', name)}`;
  if (isBare(observation, values)) return [`${place} ${rowsOf(observation, colorize)}`];
  const [first, ...rest] = values;
  const isText = typeof first === 'string';
  // The console reads its first value as a format, but only if more values follow.
  const start = (isText ? rest : values).length > 0 ? place.replaceAll('%', '%%') : place;
  return isText ? [`${start} ${first}`, ...rest] : [start, ...values];
}

/** Whether the call starts with a value, as opposed to words of its own or a format. */
function isBare({ site, values: rows }: Observation, [first, ...rest]: unknown[]): boolean {
  const label = rows[0]?.label;
  if (label === undefined || rows.some((row) => row.label === undefined)) return false;
  // A function that passes its own arguments on is a logger, and they are its caller's words.
  if (rows[0]!.literal || label.startsWith('...') || isLibraryFile(site.file)) return false;
  if (typeof first !== 'string') return true;
  const isWritten =
    /^['"`]/.test(label) ||
    ['"', "'", '`'].some((quote) => first !== '' && label.includes(quote + first + quote));
  return (
    !isWritten && !first.includes('\x1b') && !(rest.length > 0 && FORMAT_DIRECTIVE.test(first))
  );
}

function rowsOf({ values: rows }: Observation, colorize: Colorize): string {
  const settings = settingsHiding();
  const context = {
    platform: nodePlatform,
    layout: 'line',
    colorize,
    objects: [] as object[],
  } as const;
  return rows
    .map(({ label, literal, value }) => {
      if (literal)
        return rowText(
          { label: null, value: printValue(nodePlatform, value, settings, false) },
          context,
        );
      return rowText(
        { label: label!, value: printLabelled(nodePlatform, label, value, settings, false) },
        context,
      );
    })
    .join(', ');
}
