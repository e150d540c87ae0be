// Checks whether a file on disk can be trusted to hold the code that is running.
import { pathToFileURL } from 'node:url';
import type { RunningScript } from '../live/scripts.js';
import { memoize } from '../shared/cache.js';
import { loadBuiltin } from '../shared/load.js';
import { sha256 } from '../shared/sha256.js';
import { type DiskFile, pathOf, readSource } from '../source/files.js';
import type { Original } from '../source/originals.js';
import type { Frame } from '../stack/frame.js';

export function readScriptFile(name: string): DiskFile | undefined {
  const file = pathOf(name);
  if (file === undefined) return undefined;
  // Vite keeps an import's query in the name of the script.
  return readSource(file) ?? (file.includes('?') ? readSource(file.split('?')[0]!) : undefined);
}

/**
 * Checks a file against the hash of the running text, and returns `undefined` if they differ.
 * Otherwise it returns how many columns the engine adds on line 1: one if the running text kept the
 * file's byte-order mark, or else zero.
 */
export function columnShiftIfRunning(disk: DiskFile, hash: string): number | undefined {
  const index = hashesOf(disk).indexOf(hash);
  return index < 0 ? undefined : index;
}

/** The hash of a file's text, followed by the hash with its byte-order mark if it has one. */
const hashesOf = memoize(({ text, byteOrderMark }: DiskFile): string[] => {
  const texts = byteOrderMark ? [text, `\uFEFF${text}`] : [text];
  return texts.map(sha256);
});

/** `findFileText`, cached for each script and file. */
export const offsetOfFileIn = memoize(({ text }: RunningScript) =>
  memoize((disk: DiskFile) => findFileText(text, disk)),
);

/**
 * The offset at which a file's text starts in the running text, or -1 if it is not there. A loader
 * may have wrapped the text in a function or replaced its types with spaces; one that appended a
 * source map has compiled it, and does not count.
 */
function findFileText(running: string, { file, text }: DiskFile): number {
  const start = text ? running.indexOf(text) : -1;
  const added = running.slice(start + text.length);
  if (start >= 0 && !added.includes('sourceMappingURL=')) return start;
  if (!/\.[cm]?ts$/.test(file) || running.length < text.length) return -1;
  for (let index = 0; index < text.length; index++) {
    if (running[index] !== text[index] && !/[\s;()]/.test(running[index]!)) return -1;
  }
  return 0;
}

/** Past this length, asking the inspector is quicker than stripping the file again. */
const LONGEST_STRIPPED_FILE = 100_000;

/**
 * Whether the running text is what Node's type stripping makes of this file. It puts spaces in the
 * place of types, so every position stays as it is.
 */
export function isStrippedByNode({ file, hash }: Frame, disk: DiskFile): boolean {
  const { typescript } = process.features as { typescript?: unknown };
  if (typescript !== 'strip' || !/\.[cm]?ts$/.test(disk.file)) return false;
  const stripped = disk.text.length > LONGEST_STRIPPED_FILE ? undefined : strippedText(disk);
  if (stripped === undefined) return false;
  // Node names the script in a closing comment, by its path or by its URL.
  const names = new Set([file, pathToFileURL(disk.file).href]);
  return [...names].some((name) => sha256(`${stripped}\n\n//# sourceURL=${name}`) === hash);
}

const strippedText = memoize(({ text }: DiskFile): string | undefined => {
  const module = loadBuiltin('node:module') as { stripTypeScriptTypes?(code: string): string };
  const { emitWarning } = process;
  try {
    // Node warns that the function is experimental, which is not the program's concern.
    process.emitWarning = (): void => {};
    return module.stripTypeScriptTypes?.(text);
  } catch {
    // The file has syntax that Node can't strip, so a loader has compiled it.
    return undefined;
  } finally {
    Reflect.set(process, 'emitWarning', emitWarning);
  }
});

export function isDiskFile(source: Original['source']): source is DiskFile {
  return 'modified' in source;
}

/** Whether the original source was modified after the script that was compiled from it. */
export function isSourceNewer({ source }: Original, script: DiskFile): boolean {
  // The times of an installed package tell only the order in which it was unpacked.
  return (
    isDiskFile(source) &&
    source.modified > script.modified &&
    !/[\\/]node_modules[\\/]/.test(source.file)
  );
}
