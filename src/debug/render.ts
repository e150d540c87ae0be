import { type LayoutContext, layOutReport, type Row, type Timing } from '../print/layouts.js';
import type { Settings } from '../print/settings.js';
import { printLabelled, printValue } from '../print/value.js';
import { firstTimeChecker } from './first-time.js';
import type { CallStack, Observation } from './observation.js';

const REMEMBERED_NOTES = 1000;
const isNewNote = /* @__PURE__ */ firstTimeChecker(REMEMBERED_NOTES);

export function renderObservation(
  { site, values, reason }: Observation,
  settings: Settings,
  context: LayoutContext,
  stack?: CallStack,
  timing?: Timing,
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
    oncePerFile(site.file, stack?.note) ??
    oncePerFile('', settings.warning);
  return layOutReport({ place: site, callers: stack?.callers, timing, rows, note }, context);
}

function oncePerFile(file: string, note: string | undefined): string | undefined {
  return note !== undefined && isNewNote(`${file}\n${note}`) ? note : undefined;
}
