// What the processes and threads of one command share: each fact is a file in a temporary folder.
// Without that folder, as under `whereami-ts/crash`, the facts are this thread's alone.
import { join } from 'node:path';
import { writeNotice } from '../print/standard-error.js';
import { close, openForWriting, readText, statusOf, write } from '../shared/file-system.js';
import { sha256 } from '../shared/sha256.js';

export interface SharedState {
  /** Stores a text under a key, and returns `true`, unless the key has been claimed before. */
  claim(key: string, text?: string): boolean;
  /** The text of a claimed key. It may be empty for an instant after the claim. */
  read(key: string): string | undefined;
  /** Adds one to a counter, and returns its value, which may include others' concurrent additions. */
  increment(key: string): number;
  count(key: string): number;
  /** Writes a message to standard error, unless one with that key has been written. */
  sayOnce(key: string, message: string): void;
}

/** A key is used as a file's name. */
export function openSharedState(folder: string | undefined): SharedState {
  const claims = new Map<string, string>();
  const counters = new Map<string, number>();
  const inFolder = <Result>(key: string, use: (path: string) => Result): Result | undefined => {
    try {
      return folder === undefined ? undefined : use(join(folder, key));
    } catch {
      // The command has ended and left this process running, or this process may not write there.
      return undefined;
    }
  };
  const state: SharedState = {
    claim(key, text = '') {
      if (claims.has(key) || inFolder(key, (path) => createFile(path, text)) === false)
        return false;
      claims.set(key, text);
      return true;
    },
    read: (key) => claims.get(key) ?? inFolder(key, (path) => statusOf(path) && readText(path)),
    increment(key) {
      counters.set(key, (counters.get(key) ?? 0) + 1);
      inFolder(key, (path) => writeAndClose(openForWriting(path, 'append'), '.'));
      return state.count(key);
    },
    count: (key) => inFolder(key, (path) => statusOf(path)?.size) ?? counters.get(key) ?? 0,
    sayOnce(key, message) {
      if (state.claim(key)) writeNotice(message);
    },
  };
  return state;
}

/** A part of a key, for a text of any length and with any characters. */
export function digestOf(text: string): string {
  return sha256(text).slice(0, 24);
}

/** `false` if the file exists. */
function createFile(path: string, text: string): boolean {
  if (statusOf(path)) return false;
  try {
    writeAndClose(openForWriting(path, 'create'), text);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function writeAndClose(descriptor: number, text: string): void {
  try {
    if (text !== '') write(descriptor, text);
  } finally {
    close(descriptor);
  }
}
