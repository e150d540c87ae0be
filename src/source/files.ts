import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dependOn } from '../shared/attempt.js';
import { BoundedCache } from '../shared/cache.js';
import { isRegularFile, readText, statusOf } from '../shared/file-system.js';
import type { SourceText } from '../shared/position.js';
import { importCandidates } from './imports.js';

export interface FileState {
  /** A text that changes whenever the file changes. */
  readonly version: string;
  readonly bytes: number;
  /** The file's mtime in milliseconds, which a program can set to any value. */
  readonly modified: number;
  /** The file's ctime in milliseconds. It also advances when the file is replaced, and can't be set. */
  readonly changed: number;
  /** The number of its hard links. */
  readonly links: number;
}

/** A file as it is on disk now. */
export interface DiskFile extends SourceText, FileState {}

const MAXIMUM_FILE_BYTES = 256 * 1024 * 1024;
/** This also limits syntax trees, which are many times larger and are kept while their file is. */
const FILE_CACHE_CHARACTERS = 32 * 1024 * 1024;
const MINIMUM_CACHE_WEIGHT = FILE_CACHE_CHARACTERS / 1000;

const diskFiles = new BoundedCache<string, DiskFile>(FILE_CACHE_CHARACTERS);

/** Reads regular files only, since a pipe or a device could block or be consumed. */
export function readSource(file: string): DiskFile | undefined {
  const state = fileState(file);
  if (!state || state.bytes > MAXIMUM_FILE_BYTES) return undefined;
  const cached = diskFiles.get(file);
  if (cached?.version === state.version) return cached;
  const content = unlessUnreadable(() => readText(file));
  if (content === undefined) {
    // A read can fail for a cause that leaves no trace on the file, such as too many open files.
    dependOn(`read ${file}`, () => readSource(file) !== undefined);
    return undefined;
  }
  const disk = { ...sourceText(file, content), ...state };
  return diskFiles.set(file, disk, Math.max(content.length, MINIMUM_CACHE_WEIGHT));
}

export function hasSourceExtension(file: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|astro|coffee|(?:js)?bundle)$/.test(file);
}

export function isFile(file: string): boolean {
  return fileState(file) !== undefined;
}

/** Returns `undefined` for anything but a regular file. */
export function fileState(file: string): FileState | undefined {
  const state = currentState(file);
  dependOn(`state ${file}`, () => currentState(file)?.version !== state?.version);
  return state;
}

function currentState(file: string): FileState | undefined {
  const status = unlessUnreadable(() => statusOf(file));
  if (!status || !isRegularFile(status)) return undefined;
  const { ino, size: bytes, mtimeMs: modified, ctimeMs } = status;
  // Deno rounds the time of the last change down to a second.
  const changed = modified - ctimeMs < 1000 ? Math.max(modified, ctimeMs) : ctimeMs;
  return {
    version: `${ino}:${bytes}:${modified}:${ctimeMs}`,
    bytes,
    modified,
    changed,
    links: status.nlink,
  };
}

/** The times are as in `FileState`. */
export function folderState(
  folder: string,
): { inode: number; modified: number; changed: number } | undefined {
  const status = unlessUnreadable(() => statusOf(folder));
  return status && { inode: status.ino, modified: status.mtimeMs, changed: status.ctimeMs };
}

export function sourceText(file: string, content: string): SourceText {
  const readImport = (specifier: string): SourceText | undefined => {
    const imported = importCandidates(specifier, file).find(isFile);
    return imported === undefined ? undefined : readSource(imported);
  };
  const byteOrderMark = content.startsWith('\uFEFF');
  return { file, text: byteOrderMark ? content.slice(1) : content, byteOrderMark, readImport };
}

/** Converts an engine's name for a script to a path, if it is a `file:` URL or an absolute path. */
export function pathOf(name: string): string | undefined {
  if (!name.startsWith('file:')) return isAbsolute(name) ? name : undefined;
  try {
    return fileURLToPath(name);
  } catch {
    return undefined;
  }
}

function unlessUnreadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    // A stack overflow is rethrown, so that no caller caches the file as unreadable because of it.
    if ((error as Error).name === 'RangeError') throw error;
    return undefined;
  }
}
