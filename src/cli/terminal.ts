import { isTerminal } from '../print/ansi.js';
import { writeFully, writeStandardError } from '../print/standard-error.js';
import { escapeLine } from '../print/text.js';

const PROGRESS_FROM_BYTES = 8 * 1024 * 1024;
const MAXIMUM_NOTES = 20;

let progressShown = false;
const writtenNotes = new Set<string>();

/** Writes to standard output. If the reader has closed the pipe, as `head` does, the process exits. */
export function writeOutput(data: string | Buffer): void {
  if (data.length === 0) return;
  if (progressShown && isTerminal(1)) clearProgress();
  if (process.platform === 'win32' && isTerminal(1)) process.stdout.write(data);
  else if (!writeFully(1, data)) {
    clearProgress();
    process.exit(0);
  }
}

/** Writes one line to standard error. */
export function writeMessage(text: string): void {
  clearProgress();
  writeStandardError(`whereami: ${escapeLine(text)}\n`);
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

/** Passes the chunks through, and shows on a terminal how much of a large input has been read. */
export async function* withProgress(
  chunks: AsyncIterable<Buffer>,
  name: string,
  size: number,
): AsyncGenerator<Buffer> {
  if (size < PROGRESS_FROM_BYTES || !isTerminal(2)) return yield* chunks;
  let read = 0;
  let shownPercent = -1;
  for await (const chunk of chunks) {
    read += chunk.length;
    const percent = Math.min(100, Math.floor((read * 100) / size));
    if (percent !== shownPercent) {
      writeStandardError(`\r\x1b[Kreading ${escapeLine(name).slice(-50)}: ${percent}%`);
      shownPercent = percent;
      progressShown = true;
    }
    yield chunk;
  }
  clearProgress();
}

function clearProgress(): void {
  if (progressShown) writeStandardError('\r\x1b[K');
  progressShown = false;
}
