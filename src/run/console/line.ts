// What a console call prints once it has its place and, for bare values, their labels.
import type { Observation } from '../../debug/observation.js';
import type { Colorize } from '../../print/colorize.js';
import { placeText, rowText } from '../../print/layouts.js';
import { nodePlatform } from '../../print/node.js';
import { isHiddenLabel, REDACTED, redactString } from '../../print/redact.js';
import { escapeLine } from '../../print/text.js';
import { printLabelled, printValue } from '../../print/value.js';
import { verbatim } from '../../print/verbatim.js';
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
  const shown = withoutHidden(observation, values);
  const [first, ...rest] = shown;
  const isText = typeof first === 'string';
  // The console reads its first value as a format, but only if more values follow.
  const start = (isText ? rest : values).length > 0 ? place.replaceAll('%', '%%') : place;
  return isText ? [`${start} ${first}`, ...rest] : [start, ...shown];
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
    ['"', "'", '`'].some(
      (quote) => first !== '' && label.endsWith(')') && label.includes(quote + first + quote),
    );
  return (
    !isWritten && !first.includes('\x1b') && !(rest.length > 0 && FORMAT_DIRECTIVE.test(first))
  );
}

/** `--redact` holds for a call that keeps its text too. A value with nothing to hide stays as it is. */
function withoutHidden({ values: rows }: Observation, values: unknown[]): unknown[] {
  const settings = settingsHiding();
  if (settings.redact.length === 0) return values;
  const isPaired =
    rows.length === values.length && rows.every(({ label }) => !label?.startsWith('...'));
  return values.map((value, index) => {
    const row = isPaired ? rows[index] : undefined;
    if (row?.literal) return value;
    if (isHiddenLabel(row?.label ?? '', settings.redact)) return REDACTED;
    if (typeof value === 'string') return redactString(value, settings.redact);
    const text = nodePlatform.valueText(value, settings, false);
    return text.includes(REDACTED) ? verbatim(text) : value;
  });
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
