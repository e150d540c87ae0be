// Where the running text can't be had cheaply, a file counts as the one that was loaded if neither it
// nor a folder above it has been replaced since the process started. A file's own times don't show
// that alone, since they stay as they are when its folder is renamed.
import { dirname } from 'node:path';
import { BoundedCache } from '../shared/cache.js';
import { loadBuiltin } from '../shared/load.js';
import { runtime } from '../shared/runtime.js';
import { type DiskFile, folderState } from '../source/files.js';

/** The folders above a path, nearest first, without the root. */
function foldersAbove(path: string): string[] {
  const folders = [];
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder))
    folders.push(folder);
  return folders;
}

function startingFolders(): string[] {
  try {
    return [`${process.cwd()}/file`, process.argv[1] ?? ''].flatMap(foldersAbove);
  } catch {
    // The working directory has been deleted, or Deno may not read it.
    return [];
  }
}

/** The folders that most likely hold the program, as they were when this package was imported. */
const inodesAtImport = new Map(
  [...new Set(startingFolders())].map((folder) => [folder, folderState(folder)?.inode]),
);

/** The text that each file had while it still counted as loaded. A touch doesn't change that text. */
const loadedTexts = new BoundedCache<string, string>(8 * 1024 * 1024);

/** Whether a file may differ from what the process loaded from that path. */
export function mayHaveChanged(disk: DiskFile): boolean {
  if (loadedTexts.get(disk.file) === disk.text) return false;
  // The global `performance` is avoided because fake timers replace it.
  const start = loadBuiltin('node:perf_hooks').performance.timeOrigin;
  if (disk.changed >= start && !isOnlyLinked(disk, start)) return true;
  if (foldersAbove(disk.file).some((folder) => mayBeSwapped(folder, start))) return true;
  loadedTexts.set(disk.file, disk.text, disk.text.length);
  return false;
}

/**
 * A new hard link moves a file's change time and nothing else. Node can check the running text
 * instead, and a package manager puts other files in place by linking them.
 */
function isOnlyLinked({ file, links, modified }: DiskFile, start: number): boolean {
  return (
    runtime !== 'Node' && links > 1 && modified < start && !/[\\/]node_modules[\\/]/.test(file)
  );
}

/** Renaming a folder moves its change time, and the modification time of its new parent. */
function mayBeSwapped(folder: string, start: number): boolean {
  const state = folderState(folder);
  // Deno may have permission to read a file and not the folders above it.
  if (!state) return false;
  const inode = inodesAtImport.get(folder);
  if (inode !== undefined) return inode !== state.inode;
  // Deno rounds a change time down to a second.
  const changed = runtime === 'Deno' ? state.changed + 999 : state.changed;
  if (changed < start || (folderState(dirname(folder))?.modified ?? 0) < start) return false;
  // A new file in the folder moves its change time too, which Bun and Deno have no way to rule out.
  return runtime === 'Node' || state.modified < start;
}
