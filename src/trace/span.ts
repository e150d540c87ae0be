// A span is one shown call, from its opening line to its closing line. Nothing here throws.
import { type CallScope, openScope, printedScope } from '../print/call-scope.js';
import { placeText, type PrintedPlace, type Row } from '../print/layouts.js';
import { emit } from '../print/output.js';
import { currentSettings, type Settings } from '../print/settings.js';
import { BoundedCache } from '../shared/cache.js';
import { isUnknown } from '../shared/errors.js';
import { type CallHeading, layOutEvent, type TraceEvent } from './layouts.js';
import type { LineTracer, TraceNames, TracePlatform, TraceTarget } from './platform.js';
import type { Slice } from './trace-file.js';
import { argumentRows, type Detail, lineDetail, printResult, printThrown } from './values.js';

export interface Span {
  /** The only part of a span that goes into the async context. */
  readonly scope: CallScope;
  readonly platform: TracePlatform;
  readonly target: TraceTarget;
  readonly settings: Settings;
  readonly names: TraceNames;
  readonly name: string;
  readonly place: PrintedPlace;
  /** Rendered at the call, since the function may change its arguments. */
  rows?: readonly Row[] | undefined;
  /** The same for the trace file, which gets values whole. */
  fileRows?: readonly Row[] | undefined;
  start: number;
  /** The value of `overhead` when the call started. */
  overheadBefore: number;
  /** Set once the opening line is printed. */
  heading?: CallHeading;
  slice?: Slice;
  lines?: LineTracer;
  /** The events of `lines` that wait for the opening line. */
  heldEvents?: TraceEvent[];
}

let lastId = 0;
let isReporting = false;
/** Milliseconds spent on tracing so far, which a synchronous call's time leaves out. */
let overhead = 0;
/** The depth and name of each open call whose lines carry no id. */
const untagged = /* @__PURE__ */ new Set<string>();
const saidNotes = /* @__PURE__ */ new BoundedCache<string, true>(1000);
/** The open calls whose opening line `minDuration` holds back. */
const heldSpans = /* @__PURE__ */ new WeakMap<CallScope, Span>();
/** The open calls that are in a trace file. */
const openSlices = /* @__PURE__ */ new WeakMap<CallScope, Slice>();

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
    const parent = openScope(platform.activeScope());
    const span: Span = {
      scope: { id: ++lastId, parent, depth: undefined, tagged: false, open: true },
      platform,
      target,
      settings,
      names,
      name: options.name ?? names.name,
      place: findPlace(names.name),
      start: began,
      overheadBefore: 0,
    };
    if (options.args !== false) {
      [span.rows, span.fileRows] = forLineAndFile(span, (detail) =>
        argumentRows(span, values, detail),
      );
    }
    if (options.minDuration) heldSpans.set(span.scope, span);
    else ensureOpeningLine(span);
    if (options.lines) startLines(span);
    span.start = platform.now();
    if (span.slice) span.slice.start = span.start;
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

function startLines(span: Span): void {
  const lines = span.platform.traceLines?.(span) ?? { reason: 'they need the inspector of Node' };
  if (!isUnknown(lines)) return void (span.lines = lines);
  const note = `no lines for ${span.name}, because ${lines.reason}`;
  if (saidNotes.get(note)) return;
  saidNotes.set(note, true);
  reportNote(span, note);
}

/** Prints an event of a call that is running, or keeps it while the opening line is held back. */
export function reportInside(span: Span, event: TraceEvent): void {
  if (span.heading) printEvent(span, event);
  else (span.heldEvents ??= []).push(event);
}

export function reportNote(span: Span, reason: string): void {
  whileReporting(span, () => reportInside(span, { event: 'note', reason }));
}

export function reportYield(span: Span, yielded: unknown): void {
  whileReporting(span, (now) => {
    span.lines?.suspend();
    if (!span.heading && !isSlowEnough(span, now - span.start)) return;
    const [value, whole] = forLineAndFile(span, (detail) => printResult(span, yielded, detail));
    printEvent(span, { event: 'yield', value });
    if (span.slice) span.platform.traceFile!.markSlice(span.slice, now, { value: whole });
  });
}

/** `waited` says that other code may have run meanwhile, whose tracing is not this call's. */
export function closeSpan(
  span: Span,
  outcome: 'return' | 'throw',
  result: unknown,
  waited: boolean,
): void {
  const { scope } = span;
  if (!scope.open) return;
  scope.open = false;
  whileReporting(span, (now) => {
    span.lines?.finish(outcome, result);
    const milliseconds = Math.max(0, waited ? now - span.start : ownTime(span, now));
    if (!span.heading && !isSlowEnough(span, milliseconds)) return;
    const heading = ensureOpeningLine(span);
    if (!heading.tagged) untagged.delete(`${heading.depth} ${heading.name}`);
    const print = outcome === 'throw' ? printThrown : printResult;
    const [value, whole] = forLineAndFile(span, (detail) => print(span, result, detail));
    printEvent(
      span,
      outcome === 'throw'
        ? { event: outcome, error: value!, milliseconds }
        : { event: outcome, value, milliseconds },
    );
    if (span.slice) span.platform.traceFile!.endSlice(span.slice, now, { [outcome]: whole });
  });
  // Work that outlives this call keeps its scope alive, and must keep nothing else with it.
  if (span.target.options.minDuration) heldSpans.delete(scope);
  if (span.slice) openSlices.delete(scope);
  scope.parent = openScope(scope.parent);
}

/** Prints something for the line, and again for the trace file if that takes more detail. */
function forLineAndFile<Printed>(
  span: Span,
  print: (detail: Detail) => Printed,
): [Printed, Printed] {
  const detail = lineDetail(span);
  const forLine = print(detail);
  const needsMore = detail === 'short' && hasTraceFile(span);
  return [forLine, needsMore ? print('whole') : forLine];
}

function hasTraceFile({ platform, settings }: Span): boolean {
  return platform.traceFile !== undefined && settings.traceFile !== undefined;
}

/** Runs `report` untraced, and counts its time as overhead. */
export function whileReporting({ platform }: Span, report: (now: number) => void): void {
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
  for (let outer = span.scope.parent; outer && outer.depth === undefined; outer = outer.parent) {
    const waiting = outer.open && heldSpans.get(outer);
    if (waiting) held.push(waiting);
  }
  for (const outer of held.reverse()) {
    if (isSlowEnough(outer, ownTime(outer, span.platform.now()))) printOpeningLine(outer);
  }
  return printOpeningLine(span);
}

function printOpeningLine(span: Span): CallHeading {
  const { scope, name, place, rows } = span;
  const parent = printedScope(scope.parent);
  const depth = (scope.depth = parent ? parent.depth! + 1 : 0);
  const parentTagged = parent?.tagged ?? false;
  const key = `${depth} ${name}`;
  const tagged = (scope.tagged = parentTagged || untagged.has(key));
  if (!tagged) untagged.add(key);
  span.heading = { id: scope.id, parentId: parent?.id, depth, name, tagged, parentTagged };
  if (span.target.options.minDuration) heldSpans.delete(scope);
  printEvent(span, { event: 'call', place, rows });
  for (const event of span.heldEvents?.splice(0) ?? []) printEvent(span, event);
  if (hasTraceFile(span)) addToTraceFile(span, parent && openSlices.get(parent));
  return span.heading;
}

function addToTraceFile(span: Span, parent: Slice | undefined): void {
  const { platform, settings, name, place, fileRows = [] } = span;
  const details = {
    ...Object.fromEntries(fileRows.map(({ label, value }) => [label, value])),
    'called at': placeText(place, platform),
  };
  const start = span.target.options.minDuration ? span.start : platform.now();
  span.slice = platform.traceFile!.beginSlice(settings.traceFile!, name, parent, start, details);
  openSlices.set(span.scope, span.slice);
}
