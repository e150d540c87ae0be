import {
  closeSync,
  createReadStream,
  existsSync,
  fstatSync,
  openSync,
  readSync,
  statSync,
} from 'node:fs';
import { Readable } from 'node:stream';
import { MAP_EXTENSION } from '../dump/map/map-files.js';
import type { LogInput } from '../dump/processor.js';
import { isTerminal } from '../print/ansi.js';
import { withProgress, writeMessage } from './terminal.js';

const CHUNK_BYTES = 256 * 1024;

/** Whether an argument is a source map or a folder, which can only be meant for `--maps`. */
export function holdsMaps(name: string): boolean {
  return existsSync(name) && (MAP_EXTENSION.test(name) || statSync(name).isDirectory());
}

/**
 * Opens one argument: `-` for standard input, a file, or a location such as `app.js:1:34`, which is
 * read as a log of one frame. If a file has that very name, the file wins.
 */
export function openInput(name: string): LogInput {
  if (name === '-') {
    const endOfInputKeys = process.platform === 'win32' ? 'Ctrl+Z and Enter' : 'Ctrl+D';
    if (isTerminal(0))
      writeMessage(
        `paste a stack trace or a log, then press ${endOfInputKeys}. See also whereami --help`,
      );
    const status = fstatSync(0);
    const chunks = status.isFile() ? readChunks(0) : process.stdin;
    return { bytes: withProgress(chunks, 'standard input', status.size), isLive: !status.isFile() };
  }
  if (!existsSync(name) && /:\d+(?::\d+)?\)?$/.test(name)) {
    const text = /^\s*at\s|^[^/\\]*@/.test(name) ? name : `at ${name}`;
    return { bytes: Readable.from([Buffer.from(`${text}\n`)]), isLive: false };
  }
  const status = statSync(name);
  const chunks = status.isFile()
    ? readFileChunks(name)
    : createReadStream(name, { highWaterMark: CHUNK_BYTES });
  return { bytes: withProgress(chunks, name, status.size), isLive: !status.isFile() };
}

async function* readFileChunks(name: string): AsyncGenerator<Buffer> {
  const descriptor = openSync(name, 'r');
  try {
    yield* readChunks(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A regular file never makes a read wait, so a stream's trips through the thread pool only cost time. */
async function* readChunks(descriptor: number): AsyncGenerator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const length = readSync(descriptor, chunk);
    if (length === 0) return;
    yield chunk.subarray(0, length);
  }
}
