// A file of trace events: a JSON array that is whole after every write, and in which an event can
// be erased or moved to another thread id.
import { writeNotice } from '../print/standard-error.js';
import { messageOf } from '../shared/errors.js';
import { openForWriting, write } from '../shared/file-system.js';
import { loadBuiltin } from '../shared/load.js';

export interface EventFile {
  descriptor: number | undefined;
  /** Where the closing bracket's line starts. */
  end: number;
}

/** The bytes of one event, with the comma or the opening bracket before it. */
export interface EventRange {
  readonly start: number;
  readonly length: number;
}

const CLOSING = '\n]\n';
const EVENT_START = '\n{"tid":';
/** Every thread id takes this many bytes, so that another can be written over it. */
const THREAD_ID_WIDTH = 7;

export function openEventFile(setting: string): EventFile {
  const { threadId } = loadBuiltin('node:worker_threads');
  const named = setting.replaceAll('{pid}', String(process.pid));
  const path =
    threadId === 0
      ? named
      : named.replace(/(?:\.json)?$/, (ending) => `.worker-${threadId}${ending}`);
  const file: EventFile = { descriptor: undefined, end: 0 };
  try {
    file.descriptor = openForWriting(path);
  } catch (error) {
    stopWriting(file, error);
  }
  return file;
}

/** Adds an event over the closing bracket, with a new bracket, and erases the one that it replaces. */
export function addEvent(
  file: EventFile,
  threadId: number,
  event: object,
  replaced?: EventRange,
): EventRange {
  const isLast = replaced !== undefined && replaced.start + replaced.length === file.end;
  const start = isLast ? replaced.start : file.end;
  const text = eventText(start, threadId, event);
  const size = Buffer.byteLength(text);
  const length = Math.max(size, file.end - start);
  writeAt(file, text + ' '.repeat(length - size) + CLOSING, start);
  file.end = start + length;
  if (replaced && !isLast) eraseEvent(file, replaced);
  return { start, length };
}

/** The next event's comma needs one before it, so the first gives way to a shorter one that names the process. */
function eraseEvent(file: EventFile, { start, length }: EventRange): void {
  const title = {
    name: 'process_name',
    cat: '',
    ph: 'M',
    pid: process.pid,
    args: { name: 'traced' },
  };
  writeAt(file, (start === 0 ? eventText(start, 0, title) : '').padEnd(length), start);
}

function eventText(start: number, threadId: number, event: object): string {
  const fields = JSON.stringify(event).slice(1);
  return `${start === 0 ? '[' : ','}${EVENT_START}${threadIdText(threadId)},${fields}`;
}

export function changeThreadId(file: EventFile, { start }: EventRange, threadId: number): void {
  writeAt(file, threadIdText(threadId), start + ','.length + EVENT_START.length);
}

function threadIdText(threadId: number): string {
  return String(threadId).padEnd(THREAD_ID_WIDTH);
}

function writeAt(file: EventFile, text: string, position: number): void {
  if (file.descriptor === undefined) return;
  try {
    write(file.descriptor, text, position);
  } catch (error) {
    stopWriting(file, error);
  }
}

function stopWriting(file: EventFile, error: unknown): void {
  file.descriptor = undefined;
  const text = `cannot write the trace file (${messageOf(error)}); set traceFile to a file in a folder that exists`;
  writeNotice(text);
}
