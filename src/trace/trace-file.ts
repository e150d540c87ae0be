// Chrome's trace-event format, as a JSON array. Begin and end events must nest within one thread
// id, so concurrent calls are spread over tracks, each with a thread id of its own.
import { writeStandardError } from '../print/standard-error.js';
import { escapeLine } from '../print/text.js';
import { messageOf } from '../shared/errors.js';
import { openForWriting, write } from '../shared/file-system.js';
import { loadBuiltin } from '../shared/load.js';

export interface Slice {
  readonly file: TraceFile;
  readonly name: string;
  track: Track;
}

interface Track {
  readonly id: number;
  readonly slices: Slice[];
  /** The time of its last event; none may come before it. */
  last: number;
}

interface TraceFile {
  readonly path: string;
  descriptor: number | undefined;
  /** Where the closing bracket stands. */
  end: number;
  tracks: number;
  readonly idle: Track[];
}

const CLOSING = '\n]\n';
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

/** Times are in milliseconds. */
export function beginSlice(
  setting: string,
  name: string,
  parent: Slice | undefined,
  time: number,
  details: object,
): Slice {
  const file = openFiles().get(setting) ?? openTraceFile(setting);
  const fitsInParent =
    parent?.file === file && parent.track.slices.at(-1) === parent && parent.track.last <= time;
  const slice = { file, name, track: fitsInParent ? parent.track : idleTrack(file, time) };
  slice.track.slices.push(slice);
  record(slice, 'B', time, details);
  return slice;
}

export function markSlice(slice: Slice, time: number, details: object): void {
  record({ ...slice, name: `${slice.name} yielded` }, 'i', time, details);
}

export function endSlice(slice: Slice, time: number, details: object): void {
  const { file, track } = slice;
  // Calls that outlive the one around them go on in a track of their own.
  const outliving = track.slices.splice(track.slices.lastIndexOf(slice)).slice(1);
  for (const inner of outliving.toReversed()) record(inner, 'E', time, {});
  record(slice, 'E', time, details);
  const next = outliving.length > 0 ? idleTrack(file, time) : undefined;
  for (const inner of outliving) {
    (inner.track = next!).slices.push(inner);
    record(inner, 'B', time, { continued: true });
  }
  if (track.slices.length === 0) file.idle.push(track);
}

function idleTrack(file: TraceFile, time: number): Track {
  const index = file.idle.findLastIndex(({ last }) => last <= time);
  return index < 0 ? { id: ++file.tracks, slices: [], last: 0 } : file.idle.splice(index, 1)[0]!;
}

function record(
  { file, name, track }: Slice,
  phase: 'B' | 'E' | 'i',
  time: number,
  details: object,
): void {
  track.last = time;
  const microseconds = Math.round(time * 1e6) / 1000;
  append(file, {
    name,
    cat: 'traced',
    ph: phase,
    ts: microseconds,
    pid: process.pid,
    tid: track.id,
    args: details,
  });
}

/** Each event overwrites the closing bracket and brings a new one, so the file is always whole. */
function append(file: TraceFile, event: object): void {
  if (file.descriptor === undefined) return;
  const text = `${file.end === 0 ? '[' : ','}\n${JSON.stringify(event)}`;
  try {
    write(file.descriptor, text + CLOSING, file.end);
    file.end += Buffer.byteLength(text);
  } catch (error) {
    stopWriting(file, error);
  }
}

function openTraceFile(setting: string): TraceFile {
  const { threadId } = loadBuiltin('node:worker_threads');
  const named = setting.replaceAll('{pid}', String(process.pid));
  const path =
    threadId === 0
      ? named
      : named.replace(/(?:\.json)?$/, (ending) => `.worker-${threadId}${ending}`);
  const file: TraceFile = { path, descriptor: undefined, end: 0, tracks: 0, idle: [] };
  openFiles().set(setting, file);
  try {
    file.descriptor = openForWriting(path);
  } catch (error) {
    stopWriting(file, error);
  }
  return file;
}

function stopWriting(file: TraceFile, error: unknown): void {
  file.descriptor = undefined;
  const text = `cannot write the trace file (${messageOf(error)}); set traceFile to a file in a folder that exists`;
  writeStandardError(`whereami: ${escapeLine(text)}\n`);
}
