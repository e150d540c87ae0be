import { createReadStream, existsSync, fstatSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { isTerminal } from '../print/ansi.js';
import { writeMessage, withProgress } from './terminal.js';

export interface Input {
  readonly bytes: AsyncIterable<Buffer>;
  /** More may come after a pause, as from a pipe. */
  readonly isLive: boolean;
}

const CHUNK_BYTES = 256 * 1024;

/** An argument is a file if there is one of that name, and otherwise may be a place. */
export function openInput(name: string): Input {
  if (name === '-') {
    const end = process.platform === 'win32' ? 'Ctrl+Z and Enter' : 'Ctrl+D';
    if (isTerminal(0))
      writeMessage(`paste a stack trace or a log, then press ${end}. See also whereami --help`);
    const status = fstatSync(0);
    const chunks = status.isFile()
      ? createReadStream('', { fd: 0, highWaterMark: CHUNK_BYTES })
      : process.stdin;
    return { bytes: withProgress(chunks, 'standard input', status.size), isLive: !status.isFile() };
  }
  if (!existsSync(name) && /:\d+(?::\d+)?\)?$/.test(name)) {
    const text = /^\s*at\s|^[^/\\]*@/.test(name) ? name : `at ${name}`;
    return { bytes: Readable.from([Buffer.from(`${text}\n`)]), isLive: false };
  }
  const status = statSync(name);
  const chunks = createReadStream(name, { highWaterMark: CHUNK_BYTES });
  return { bytes: withProgress(chunks, name, status.size), isLive: !status.isFile() };
}
