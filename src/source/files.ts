import { readFileSync, type Stats, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BoundedCache } from '../cache.js';
import type { SourceText } from '../position.js';

/** A file as it is on disk now. */
export interface DiskFile extends SourceText {
  /** When the content was last written, by the file's own account. */
  readonly modified: number;
  /** Also moves when another file is put in its place, and can't be set back. */
  readonly changed: number;
}

export const MAXIMUM_FILE_BYTES = 256 * 1024 * 1024;
/** A syntax tree lives as long as its file does here, and is many times as large. */
const CACHED_CHARACTERS = 32 * 1024 * 1024;
const LEAST_WEIGHT = CACHED_CHARACTERS / 1000;

const files = new BoundedCache<string, { version: string; disk: DiskFile }>(CACHED_CHARACTERS);

/** Reads regular files only, since a pipe or a device could block or be consumed. */
export function readSource(file: string): DiskFile | undefined {
  const status = statusOf(file);
  if (!status || status.size > MAXIMUM_FILE_BYTES) return undefined;
  const version = versionOf(status);
  const cached = files.get(file);
  if (cached?.version === version) return cached.disk;
  const content = readText(file);
  if (content === undefined) return undefined;
  const disk = { ...sourceText(file, content), modified: status.mtimeMs, changed: status.ctimeMs };
  return files.set(file, { version, disk }, Math.max(content.length, LEAST_WEIGHT)).disk;
}

export function isFile(file: string): boolean {
  return statusOf(file) !== undefined;
}

/** A string that differs whenever the file does. */
export function fileVersion(file: string): string {
  const status = statusOf(file);
  return status ? versionOf(status) : '';
}

export function sourceText(file: string, content: string): SourceText {
  const byteOrderMark = content.startsWith('\uFEFF');
  return { file, text: byteOrderMark ? content.slice(1) : content, byteOrderMark };
}

/** The absolute path that an engine's name for a script stands for, if it stands for one. */
export function pathOf(name: string): string | undefined {
  if (!name.startsWith('file:')) return isAbsolute(name) ? name : undefined;
  try {
    return fileURLToPath(name);
  } catch {
    return undefined;
  }
}

function versionOf(status: Stats): string {
  return `${status.ino}:${status.size}:${status.mtimeMs}:${status.ctimeMs}`;
}

function statusOf(file: string): Stats | undefined {
  return unlessUnreadable(() => {
    const status = statSync(file, { throwIfNoEntry: false });
    return status?.isFile() ? status : undefined;
  });
}

function readText(file: string): string | undefined {
  return unlessUnreadable(() => readFileSync(file, 'utf8'));
}

function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    // A full call stack says nothing about the file, and must not be remembered as if it did.
    if ((error as Error).name === 'RangeError') throw error;
    return undefined;
  }
}
