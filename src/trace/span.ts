// The life of one shown call. Nothing here throws.
import { placeText, type PrintedPlace, type Row } from '../print/layouts.js';
import { currentNest, type Nest, shownNest } from '../print/nesting.js';
import { emit, paintFor } from '../print/output.js';
import { currentSettings, type Settings } from '../print/settings.js';
import { isInspecting, labelledText } from '../print/value.js';
import { loadBuiltin } from '../shared/load.js';
import { type Heading, type TraceEvent, traceLine } from './lines.js';
import { argumentRows, type Subject, thrownText, wordsOf } from './subject.js';
import { beginSlice, endSlice, markSlice, type Slice } from './trace-file.js';

export interface Span extends Nest {
  readonly subject: Subject;
  readonly settings: Settings;
  readonly name: string;
  readonly place: PrintedPlace;
  /** Rendered at the call, since the function may change its arguments. */
  readonly rows: readonly Row[] | undefined;
  parent: Span | undefined;
  start: number;
  /** `ownTime` when it started. */
  ownTimeBefore: number;
  heading?: Heading;
  slice?: Slice;
}

let clock: { now(): number } | undefined;
let lastId = 0;
let busy = false;
/** Milliseconds spent on tracing so far, which a synchronous call's time leaves out. */
let ownTime = 0;
/** The depth and name of each open call whose lines carry no id. */
const untagged = new Set<string>();

/** Not the global `performance`, which fake timers replace; and loaded only once something is traced. */
function time(): number {
  return (clock ??= loadBuiltin('node:perf_hooks').performance).now();
}

/** Code that runs for the sake of a trace, such as an inspect hook or an output, is not traced. */
export function isQuiet(): boolean {
  return busy || isInspecting();
}

/** `undefined` if the call is not to be shown, or can't be. */
export function openSpan(
  subject: Subject,
  receiver: unknown,
  values: readonly unknown[],
  findPlace: (name: string) => PrintedPlace,
): Span | undefined {
  const began = time();
  busy = true;
  try {
    if (!isWanted(subject, receiver, values)) return undefined;
    const settings = currentSettings();
    const words = wordsOf(subject, receiver);
    const span: Span = {
      id: ++lastId,
      parent: currentNest() as Span | undefined,
      depth: undefined,
      open: true,
      subject,
      settings,
      name: subject.options.name ?? words.name,
      place: findPlace(words.name),
      rows:
        subject.options.args === false ? undefined : argumentRows(subject, words, values, settings),
      start: time(),
      ownTimeBefore: 0,
    };
    if (!subject.options.minDuration) announce(span);
    span.start = time();
    span.ownTimeBefore = ownTime += span.start - began;
    return span;
  } catch {
    // The call stack is full, and the call itself will say so.
    return undefined;
  } finally {
    busy = false;
  }
}

export function reportYield(span: Span, value: unknown): void {
  quietly((now) => {
    if (!span.heading && !isSlowEnough(span, now - span.start)) return;
    const text = resultText(span, value);
    print(span, { event: 'yield', value: text });
    if (span.slice) markSlice(span.slice, now, { value: text });
  });
}

/** `waited` says that other code may have run meanwhile, whose tracing is not this call's. */
export function closeSpan(
  span: Span,
  outcome: 'return' | 'throw',
  value: unknown,
  waited: boolean,
): void {
  if (!span.open) return;
  span.open = false;
  quietly((now) => {
    const milliseconds = Math.max(
      0,
      now - span.start - (waited ? 0 : ownTime - span.ownTimeBefore),
    );
    if (!span.heading && !isSlowEnough(span, milliseconds)) return;
    const heading = announce(span);
    if (!heading.tagged) untagged.delete(`${heading.depth} ${heading.name}`);
    const text = outcome === 'throw' ? thrownText(value, span.settings) : resultText(span, value);
    print(
      span,
      outcome === 'throw'
        ? { event: outcome, error: text!, milliseconds }
        : { event: outcome, value: text, milliseconds },
    );
    if (span.slice) endSlice(span.slice, now, { [outcome]: text });
  });
  // Work that outlives this call keeps it alive, and must not keep a growing chain with it.
  while (span.parent && !span.parent.open) span.parent = span.parent.parent;
}

function quietly(report: (now: number) => void): void {
  const wasBusy = busy;
  busy = true;
  try {
    const now = time();
    report(now);
    ownTime += time() - now;
  } catch {
    // As in `openSpan`.
  } finally {
    busy = wasBusy;
  }
}

function isWanted(
  { options: { when } }: Subject,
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

function isSlowEnough({ subject }: Span, milliseconds: number): boolean {
  return milliseconds >= (subject.options.minDuration ?? 0);
}

function resultText({ subject, name, settings }: Span, value: unknown): string | undefined {
  return subject.options.result === false ? undefined : labelledText(name, value, settings, true);
}

function print(span: Span, event: TraceEvent): void {
  const { settings } = span;
  emit(traceLine(announce(span), event, settings.layout, paintFor(settings)), settings);
}

/** Prints the opening line, once, after those of the held-back calls around it that are slow by now. */
function announce(span: Span): Heading {
  if (span.heading) return span.heading;
  const held: Span[] = [];
  for (let outer = span.parent; outer && !outer.heading; outer = outer.parent) held.push(outer);
  for (const outer of held.reverse()) {
    const elapsed = time() - outer.start - (ownTime - outer.ownTimeBefore);
    if (outer.open && isSlowEnough(outer, elapsed)) printOpening(outer);
  }
  return printOpening(span);
}

function printOpening(span: Span): Heading {
  const { id, name, place, rows, settings } = span;
  const parent = shownNest(span.parent) as Span | undefined;
  const depth = (span.depth = parent ? parent.depth! + 1 : 0);
  const parentTagged = parent?.heading?.tagged ?? false;
  const key = `${depth} ${name}`;
  const tagged = parentTagged || untagged.has(key);
  if (!tagged) untagged.add(key);
  span.heading = { id, parentId: parent?.id, depth, name, tagged, parentTagged };
  print(span, { event: 'call', place, rows });
  if (settings.traceFile !== undefined) {
    const details = {
      ...Object.fromEntries(rows?.map(({ label, value }) => [label, value]) ?? []),
      'called at': placeText(place),
    };
    span.slice = beginSlice(settings.traceFile, name, parent?.slice, span.start, details);
  }
  return span.heading;
}
