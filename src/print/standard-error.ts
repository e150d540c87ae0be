import { write } from '../shared/file-system.js';
import { isTerminal, STANDARD_ERROR } from './ansi.js';
import { writeUnderTestRunner } from './test-output.js';
import { escapeLine } from './text.js';

// Node makes `process` and `Buffer` getters of the global object, which are slow to read at each write.
const isWindows = process.platform === 'win32';
const { byteLength } = Buffer;

/** Returns only when the text has left this thread, so that an exit or a crash can't lose it. */
export function writeStandardError(text: string): void {
  if (!writeUnderTestRunner(text, writeDirectly)) writeDirectly(text);
}

/** Writes a message of the package's own as one line, whatever characters it quotes. */
export function writeNotice(message: string): void {
  writeStandardError(`whereami: ${escapeLine(message)}\n`);
}

/** `process.stderr` is avoided because it queues text for a full pipe and for a worker. */
function writeDirectly(text: string): void {
  // The Windows console takes UTF-8 only through the stream, which is synchronous there.
  if (isWindows && isTerminal(STANDARD_ERROR)) {
    process.stderr.write(text);
    return;
  }
  writeFully(STANDARD_ERROR, text);
}

/** `false` if the descriptor takes no more, as when the reader of a pipe has gone. */
export function writeFully(descriptor: number, text: string | Buffer): boolean {
  try {
    writeFullyOrThrow(descriptor, text);
    return true;
  } catch {
    return false;
  }
}

export function writeFullyOrThrow(descriptor: number, text: string | Buffer): void {
  let written = writeSome(descriptor, text);
  if (written === byteLength(text)) return;
  const bytes = typeof text === 'string' ? Buffer.from(text) : text;
  while (written < bytes.length) written += writeSome(descriptor, bytes.subarray(written));
}

function writeSome(descriptor: number, data: string | Uint8Array): number {
  try {
    return write(descriptor, data);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    // The pipe is full: sleep for a millisecond, while its reader catches up.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    return 0;
  }
}
