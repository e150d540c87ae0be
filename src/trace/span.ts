// A span is one shown call, from its opening line to its closing line. Nothing here throws.
import { type CallScope, openScope, printedScope } from '../print/call-scope.js';
import { placeText, type PrintedPlace, type Row } from '../print/layouts.js';
import { emit } from '../print/output.js';
import { currentSettings, type Settings } from '../print/settings.js';
import { type PrintedValue, printLabelled } from '../print/value.js';
import { type CallHeading, layOutEvent, type TraceEvent } from './layouts.js';
import type { TracePlatform, TraceTarget } from './platform.js';
import type { Slice } from './trace-file.js';
import { argumentRows, printThrown } from './values.js';

export interface Span extends CallScope {
  readonly platform: TracePlatform;
  readonly target: TraceTarget;
  readonly settings: Settings;
  readonly name: string;
  readonly place: PrintedPlace;
  /** Rendered at the call, since the function may change its arguments. */
  readonly rows: readonly Row[] | undefined;
  parent: Span | undefined;
  start: number;
  /** The value of `overhead` when the call started. */
  overheadBefore: number;
  /** Set once the opening line is printed. */
  heading?: CallHeading;
  slice?: Slice;
}

let lastId = 0;
let isReporting = false;
/** Milliseconds spent on tracing so far, which a synchronous call's time leaves out. */
let overhead = 0;
/** The depth and name of each open call whose lines carry no id. */
const untagged = /* @__PURE__ */ new Set<string>();

/** Code that runs for the sake of a trace, such as an inspect hook or an output, is not traced. */
export function isTracing(platform: TracePlatform): boolean {
  return currentSettings().enabled && !isReporting && !platform.isInspecting();
}

/** `undefined` if the call is not to be shown, or can't be. */
export function openSpan(
  platform: TracePlatform,
  target: TraceTarget,
  receiver: unknown,
  values: readonly unknown[],
  findPlace: (name: string) => PrintedPlace,
): Span | undefined {
  const { options } = target;
  const began = platform.now();
  isReporting = true;
  try {
    if (!passesWhen(target, receiver, values)) return undefined;
    const settings = currentSettings();
    if (target.names?.isOutdated?.()) delete target.names;
    const names = (target.names ??= platform.readNames(target, receiver));
    const span: Span = {
      id: ++lastId,
      parent: openScope(platform.activeScope()) as Span | undefined,
      depth: undefined,
      open: true,
      platform,
      target,
      settings,
      name: options.name ?? names.name,
      place: findPlace(names.name),
      rows:
        options.args === false
          ? undefined
          : argumentRows(platform, target, names, values, settings),
      start: platform.now(),
      overheadBefore: 0,
    };
    if (!options.minDuration) ensureOpeningLine(span);
    span.start = platform.now();
    overhead += span.start - began;
    span.overheadBefore = overhead;
    return span;
  } catch {
    // The call stack is full, and the call itself will say so.
    return undefined;
  } finally {
    isReporting = false;
  }
}

export function reportYield(span: Span, yielded: unknown): void {
  whileReporting(span, (now) => {
    if (!span.heading && !isSlowEnough(span, now - span.start)) return;
    const value = printResult(span, yielded);
    printEvent(span, { event: 'yield', value });
    if (span.slice) span.platform.traceFile!.markSlice(span.slice, now, { value });
  });
}

/** `waited` says that other code may have run meanwhile, whose tracing is not this call's. */
export function closeSpan(
  span: Span,
  outcome: 'return' | 'throw',
  result: unknown,
  waited: boolean,
): void {
  if (!span.open) return;
  span.open = false;
  whileReporting(span, (now) => {
    const milliseconds = Math.max(0, waited ? now - span.start : ownTime(span, now));
    if (!span.heading && !isSlowEnough(span, milliseconds)) return;
    const heading = ensureOpeningLine(span);
    if (!heading.tagged) untagged.delete(`${heading.depth} ${heading.name}`);
    let value: PrintedValue | undefined;
    if (outcome === 'throw') {
      value = printThrown(span.platform, result, span.settings);
      printEvent(span, { event: outcome, error: value, milliseconds });
    } else {
      value = printResult(span, result);
      printEvent(span, { event: outcome, value, milliseconds });
    }
    if (span.slice) span.platform.traceFile!.endSlice(span.slice, now, { [outcome]: value });
  });
  // Work that outlives this call keeps it alive, and must not keep a growing chain with it.
  while (span.parent && !span.parent.open) span.parent = span.parent.parent;
}

/** Runs `report` untraced, and counts its time as overhead. */
function whileReporting({ platform }: Span, report: (now: number) => void): void {
  const wasReporting = isReporting;
  isReporting = true;
  try {
    const now = platform.now();
    report(now);
    overhead += platform.now() - now;
  } catch {
    // The call stack is full, and the program must go on as it would have.
  } finally {
    isReporting = wasReporting;
  }
}

/** The time since a call started, less what tracing has taken of it. */
function ownTime(span: Span, now: number): number {
  return now - span.start - (overhead - span.overheadBefore);
}

function passesWhen(
  { options: { when } }: TraceTarget,
  receiver: unknown,
  values: readonly unknown[],
): boolean {
  try {
    return !when || Boolean(when.call(receiver, ...values));
  } catch {
    // A predicate that fails hides nothing.
    return true;
  }
}

function isSlowEnough({ target }: Span, milliseconds: number): boolean {
  return milliseconds >= (target.options.minDuration ?? 0);
}

function printResult(span: Span, value: unknown): PrintedValue | undefined {
  const { platform, target, name, settings } = span;
  if (target.options.result === false) return undefined;
  return printLabelled(platform, name, value, settings, true);
}

function printEvent(span: Span, event: TraceEvent): void {
  const { platform, settings } = span;
  const objects: object[] = [];
  const colorize = platform.colorsFor(settings);
  const context = { platform, layout: settings.layout, colorize, objects };
  emit(platform, layOutEvent(ensureOpeningLine(span), event, context), objects, settings);
}

/**
 * Prints a call's opening line unless that is done. The lines that `minDuration` holds back for the
 * calls around it come first, for those calls that have taken long enough by now.
 */
function ensureOpeningLine(span: Span): CallHeading {
  if (span.heading) return span.heading;
  const held: Span[] = [];
  for (let outer = span.parent; outer && !outer.heading; outer = outer.parent) held.push(outer);
  for (const outer of held.reverse()) {
    if (outer.open && isSlowEnough(outer, ownTime(outer, span.platform.now()))) {
      printOpeningLine(outer);
    }
  }
  return printOpeningLine(span);
}

function printOpeningLine(span: Span): CallHeading {
  const { id, name, place, rows, settings, platform } = span;
  const parent = printedScope(span.parent);
  const depth = (span.depth = parent ? parent.depth! + 1 : 0);
  const parentTagged = parent?.heading?.tagged ?? false;
  const key = `${depth} ${name}`;
  const tagged = parentTagged || untagged.has(key);
  if (!tagged) untagged.add(key);
  span.heading = { id, parentId: parent?.id, depth, name, tagged, parentTagged };
  printEvent(span, { event: 'call', place, rows });
  if (platform.traceFile && settings.traceFile !== undefined) {
    const details = {
      ...Object.fromEntries(rows?.map(({ label, value }) => [label, value]) ?? []),
      'called at': placeText(place, platform),
    };
    const { beginSlice } = platform.traceFile;
    span.slice = beginSlice(settings.traceFile, name, parent?.slice, span.start, details);
  }
  return span.heading;
}
