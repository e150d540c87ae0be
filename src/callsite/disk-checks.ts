// Checks whether a file on disk can be trusted to hold the code that is running.
import type { RunningScript } from '../live/scripts.js';
import { memoize } from '../shared/cache.js';
import { loadBuiltin } from '../shared/load.js';
import { offsetAt } from '../shared/position.js';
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
  const { createHash } = loadBuiltin('node:crypto');
  const texts = byteOrderMark ? [text, `\uFEFF${text}`] : [text];
  return texts.map((each) => createHash('sha256').update(each).digest('hex'));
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

/**
 * Whether Node's type stripping produced the running text. It replaces types with spaces, so the
 * frame's line and column must give the same offset on disk as the engine reports.
 */
export function isStrippedByNode(frame: Frame, disk: DiskFile): boolean {
  const { typescript } = process.features as { typescript?: unknown };
  return (
    typescript === 'strip' &&
    /\.[cm]?ts$/.test(disk.file) &&
    // On the first line, the column equals the offset in any text, which proves nothing.
    frame.line > 1 &&
    offsetAt(disk, frame) === frame.site?.getPosition()
  );
}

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

/** Whether a file changed after this process started, and so may differ from what was loaded. */
export function changedSinceStart(disk: DiskFile): boolean {
  // The global `performance` is avoided because fake timers replace it.
  const { performance } = loadBuiltin('node:perf_hooks');
  return disk.changed >= performance.timeOrigin;
}
