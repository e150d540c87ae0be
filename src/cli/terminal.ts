import { fstatSync } from 'node:fs';
import { isTerminal } from '../print/ansi.js';
import { writeFullyOrThrow, writeNotice, writeStandardError } from '../print/standard-error.js';
import { escapeLine } from '../print/text.js';
import { messageOf } from '../shared/errors.js';

const PROGRESS_FROM_BYTES = 8 * 1024 * 1024;
const PROGRESS_AFTER_MILLISECONDS = 1000;
const MAXIMUM_NOTES = 20;
/** How a write fails after the reader has left. Windows says `EOF`, and a socket `ECONNRESET`. */
const CLOSED_PIPE_CODES = ['EPIPE', 'EOF', 'ECONNRESET'];

/** The progress line that is on the terminal now. */
let shownProgress: string | undefined;
/** Results may be on the terminal's current line, where progress would erase them. */
let mayEraseResults = false;
const writtenNotes = new Set<string>();

/**
 * Writes to standard output, or ends the process: with status 0 if the reader has closed the pipe, as
 * `head` does, and with an error and status 2 on any other failure.
 */
export function writeOutput(data: string | Buffer): void {
  if (data.length === 0) return;
  const destination = outputDestination();
  if (destination !== 'file') {
    clearProgress();
    // The reader of a pipe may print to the same terminal at any time from now on.
    mayEraseResults = destination === 'pipe' || data.at(-1) !== (Buffer.isBuffer(data) ? 10 : '\n');
  }
  try {
    if (process.platform === 'win32' && destination === 'terminal') process.stdout.write(data);
    else writeFullyOrThrow(1, data);
  } catch (error) {
    clearProgress();
    if (CLOSED_PIPE_CODES.includes((error as NodeJS.ErrnoException).code ?? '')) process.exit(0);
    writeMessage(
      `cannot write the output: ${messageOf(error)}. It is incomplete; free some space, or send it elsewhere.`,
    );
    process.exit(2);
  }
}

let knownDestination: 'terminal' | 'pipe' | 'file' | undefined;

function outputDestination(): NonNullable<typeof knownDestination> {
  if (knownDestination) return knownDestination;
  if (isTerminal(1)) return (knownDestination = 'terminal');
  const status = fstatSync(1);
  return (knownDestination = status.isFIFO() || status.isSocket() ? 'pipe' : 'file');
}

/** Writes one line to standard error. */
export function writeMessage(text: string): void {
  clearProgress();
  writeNotice(text);
}

/** Like `writeMessage`, but skips repeats and stops after `MAXIMUM_NOTES` different notes. */
export function writeNoteOnce(text: string): void {
  if (writtenNotes.has(text) || writtenNotes.size > MAXIMUM_NOTES) return;
  writtenNotes.add(text);
  writeMessage(
    writtenNotes.size > MAXIMUM_NOTES ? 'further notes are left out; --json gives them all' : text,
  );
}

export function terminalWidth(): number {
  return (isTerminal(1) && process.stdout.columns) || 120;
}

/** Passes the chunks through, and shows on a terminal how much of a large or slow file has been read. */
export async function* withProgress(
  chunks: AsyncIterable<Buffer>,
  name: string,
  size: number,
): AsyncGenerator<Buffer> {
  if (size === 0 || !isTerminal(2) || process.env['TERM'] === 'dumb') return yield* chunks;
  const start = performance.now();
  const room = Math.max(1, (process.stderr.columns || 80) - 'reading : 100% '.length);
  let read = 0;
  for await (const chunk of chunks) {
    read += chunk.length;
    const isLong =
      size >= PROGRESS_FROM_BYTES || performance.now() - start > PROGRESS_AFTER_MILLISECONDS;
    const percent = Math.min(100, Math.floor((read * 100) / size));
    if (isLong) showProgress(`reading ${escapeLine(name).slice(-room)}: ${percent}%`);
    yield chunk;
  }
  clearProgress();
}

function showProgress(text: string): void {
  if (mayEraseResults || text === shownProgress) return;
  writeStandardError(`\r\x1b[K${text}`);
  shownProgress = text;
}

function clearProgress(): void {
  if (shownProgress !== undefined) writeStandardError('\r\x1b[K');
  shownProgress = undefined;
}
