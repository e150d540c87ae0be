import type { Colorize } from '../print/colorize.js';
import { layOut, type Row } from '../print/layouts.js';
import type { Settings } from '../print/settings.js';
import { labelledText, valueText } from '../print/value.js';
import { BoundedCache } from '../shared/cache.js';
import type { Observation } from './observe.js';

const REMEMBERED_NOTES = 1000;
const said = new BoundedCache<string, true>(REMEMBERED_NOTES);

export function render(
  { site, values, reason }: Observation,
  settings: Settings,
  paint: Colorize,
): string {
  const oneLine = settings.layout !== 'block';
  const rows = values.map(({ label, literal, value }, index): Row => {
    if (literal) return { label: null, value: valueText(value, settings, oneLine) };
    const text = labelledText(label, value, settings, oneLine);
    return { label: label ?? `<arg ${index + 1}>`, value: text };
  });
  const note =
    firstTime(site.file, reason && `unknown here, because ${reason}`) ??
    firstTime('', settings.complaint);
  return layOut({ place: site, rows, note }, settings.layout, paint);
}

function firstTime(file: string, note: string | undefined): string | undefined {
  if (note === undefined || said.get(`${file}\n${note}`)) return undefined;
  said.set(`${file}\n${note}`, true);
  return note;
}
