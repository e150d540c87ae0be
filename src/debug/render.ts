import { type LayoutContext, layOutReport, type Row } from '../print/layouts.js';
import type { Settings } from '../print/settings.js';
import { printLabelled, printValue } from '../print/value.js';
import { BoundedCache } from '../shared/cache.js';
import type { Observation } from './observation.js';

const REMEMBERED_NOTES = 1000;
const printedNotes = /* @__PURE__ */ new BoundedCache<string, true>(REMEMBERED_NOTES);

export function renderObservation(
  { site, values, reason }: Observation,
  settings: Settings,
  context: LayoutContext,
): string {
  const { platform } = context;
  const oneLine = settings.layout !== 'block';
  const rows = values.map(({ label, literal, value }, index): Row => {
    if (literal) return { label: null, value: printValue(platform, value, settings, oneLine) };
    return {
      label: label ?? `<arg ${index + 1}>`,
      value: printLabelled(platform, label, value, settings, oneLine),
    };
  });
  const note =
    oncePerFile(site.file, reason && `unknown here, because ${reason}`) ??
    oncePerFile('', settings.warning);
  return layOutReport({ place: site, rows, note }, context);
}

function oncePerFile(file: string, note: string | undefined): string | undefined {
  if (note === undefined || printedNotes.get(`${file}\n${note}`)) return undefined;
  printedNotes.set(`${file}\n${note}`, true);
  return note;
}
