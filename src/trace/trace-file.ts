// Calls as slices of a flame chart, in Chrome's trace-event format.
//
// A finished call is one complete event (`X`), because DevTools pairs begin and end events across
// threads, and so mixes up concurrent calls. Until then it is a begin event (`B`), which is what a
// crash leaves. Both viewers need the slices of one thread id to nest, so concurrent calls are
// spread over tracks, each with a thread id of its own.
import {
  addEvent,
  changeThreadId,
  type EventFile,
  type EventRange,
  openEventFile,
} from './event-file.js';

/** An open call. Times are in milliseconds. */
export interface Slice {
  readonly file: TraceFile;
  readonly name: string;
  readonly details: object;
  readonly beginEvent: EventRange;
  start: number;
  track: Track;
  /** The index in its track's `movable` from which the events lie inside this call. */
  firstInner: number;
}

interface Track {
  readonly id: number;
  /** The open calls, outermost first. */
  readonly slices: Slice[];
  /** The finished events inside those open calls that may yet outlive the call around them. */
  movable: EventRange[];
  /** The time of its last event; no call that started before it can join the track. */
  last: number;
}

interface TraceFile extends EventFile {
  tracks: number;
  readonly idle: Track[];
}

/** This bounds the memory of a long call. Events past it stay on their track, with their times. */
const MOST_MOVABLE_EVENTS = 10_000;

const files = new Map<string, TraceFile>();
const OPEN_FILES = Symbol.for('whereami-ts.traceFiles');

/**
 * The files by their setting. They are kept on the global object, because a test that resets the
 * module registry loads the package again, and the second copy must not empty the first one's file.
 */
function openFiles(): Map<string, TraceFile> {
  if (!(OPEN_FILES in globalThis)) Reflect.defineProperty(globalThis, OPEN_FILES, { value: files });
  return (Reflect.get(globalThis, OPEN_FILES) as typeof files | undefined) ?? files;
}

function traceFileFor(setting: string): TraceFile {
  const file = openFiles().get(setting) ?? { ...openEventFile(setting), tracks: 0, idle: [] };
  openFiles().set(setting, file);
  return file;
}

export function beginSlice(
  setting: string,
  name: string,
  parent: Slice | undefined,
  start: number,
  details: object,
): Slice {
  const file = traceFileFor(setting);
  const fitsInParent =
    parent?.file === file && parent.track.slices.at(-1) === parent && parent.track.last <= start;
  const track = fitsInParent ? parent.track : idleTrack(file, start);
  const beginEvent = addEvent(file, track.id, eventOf(`${name} (unfinished)`, 'B', start, details));
  const slice = { file, name, details, beginEvent, start, track, firstInner: track.movable.length };
  track.slices.push(slice);
  track.last = start;
  return slice;
}

export function markSlice(slice: Slice, time: number, details: object): void {
  const { file, name, track } = slice;
  // DevTools knows an instant only by the capital letter; Perfetto takes either.
  const event = { ...eventOf(`${name} yielded`, 'I', time, details), s: 't' };
  const range = addEvent(file, track.id, event);
  track.last = time;
  if (track.slices.at(-1) === slice) rememberIfMovable(track, range);
}

export function endSlice(slice: Slice, time: number, outcome: object): void {
  const { file, name, details, start, track } = slice;
  const outliving = track.slices.splice(track.slices.lastIndexOf(slice)).slice(1);
  if (outliving.length > 0) moveToOwnTrack(outliving);
  const event = {
    ...eventOf(sliceName(name), 'X', start, { ...details, ...outcome }),
    dur: (nanoseconds(time) - nanoseconds(start)) / 1000,
  };
  rememberIfMovable(track, addEvent(file, track.id, event, slice.beginEvent));
  track.last = time;
  if (track.slices.length === 0) file.idle.push(track);
}

/** The outermost call of a track has none to outlive, so what lies directly in it never moves. */
function rememberIfMovable(track: Track, range: EventRange): void {
  if (track.slices.length < 2) track.movable = [];
  else if (track.movable.length < MOST_MOVABLE_EVENTS) track.movable.push(range);
}

/** Moves nested calls that outlive the one around them, with what has finished inside them. */
function moveToOwnTrack(slices: readonly Slice[]): void {
  const { file, start, firstInner, track: from } = slices[0]!;
  const track = idleTrack(file, start);
  track.movable = from.movable.splice(firstInner);
  track.last = from.last;
  for (const slice of slices) {
    slice.track = track;
    slice.firstInner -= firstInner;
    track.slices.push(slice);
    changeThreadId(file, slice.beginEvent, track.id);
  }
  for (const range of track.movable) changeThreadId(file, range, track.id);
}

function idleTrack(file: TraceFile, time: number): Track {
  const index = file.idle.findLastIndex(({ last }) => last <= time);
  if (index >= 0) return file.idle.splice(index, 1)[0]!;
  return { id: ++file.tracks, slices: [], movable: [], last: 0 };
}

/**
 * DevTools takes an event named `Paint` or `Layout` for Chrome's own, and then can't load the file.
 * So a name of that form is written as a call: `Paint()`. Of the names that do such harm, only
 * `firstPaint` and `firstContentfulPaint` start with a small letter.
 */
function sliceName(name: string): string {
  return /^(?:[A-Z]\w*|first\w*Paint)$/.test(name) ? `${name}()` : name;
}

function eventOf(name: string, phase: 'B' | 'X' | 'I', time: number, args: object): object {
  return { name, cat: 'traced', ph: phase, ts: nanoseconds(time) / 1000, pid: process.pid, args };
}

function nanoseconds(milliseconds: number): number {
  return Math.round(milliseconds * 1e6);
}
