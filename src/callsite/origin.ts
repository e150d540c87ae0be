import { findScript, type RunningScript, scriptWithHash } from '../live/scripts.js';
import { memoize } from '../shared/cache.js';
import { isUnknown, isUnsupported } from '../shared/errors.js';
import { loadBuiltin } from '../shared/load.js';
import { offsetAt, type Position, positionAt, type SourceText } from '../shared/position.js';
import { runtime } from '../shared/runtime.js';
import { type DiskFile, pathOf, readSource } from '../source/files.js';
import { linkedMap, mapLinkOf } from '../source/map-link.js';
import { isMapMismatched } from '../source/mismatch.js';
import { findSource, followMaps, followSource, type Original } from '../source/originals.js';
import type { Frame } from '../stack/frame.js';
import { placeByRunner } from '../stack/runner-mapping.js';

/** Where a piece of running code was written. Line 0 means that only the file is known. */
export interface Origin extends Original {
  /** The position is the engine's own, in this very text, and no map has rounded it. */
  readonly exact?: boolean;
  /** The running code, where the maps were followed from it here and not by the runner. */
  readonly compiled?: { readonly source: SourceText; readonly position: Position };
  /** The source file is newer than the compiled code, and may say something else. */
  readonly newer?: boolean;
}

export const EDITED = 'the file has changed since its code was loaded; build or run it again';

/** Takes the cheapest route that is certain. The last asks the inspector for the running text. */
export function originOf(frame: Frame & { file: string }): Origin {
  const file = pathOf(frame.file) ?? frame.file;
  const disk = readScriptFile(frame.file);
  if (runtime !== 'Node') return originOutsideNode(frame, file, disk);
  if (disk && frame.hash) {
    const shift = shiftIfRunning(disk, frame.hash);
    if (shift !== undefined) {
      const { line, column } = frame;
      return originOnDisk(disk, { line, column: line === 1 ? column - shift : column });
    }
    if (!changedSinceStart(disk)) {
      const place = placeByRunner(frame);
      const target = place && pathOf(place.file);
      if (place && target) return originOfMapped(disk, target, place);
      if (isStrippedByNode(frame, disk)) return originOnDisk(disk, frame);
    }
  }
  if (file.startsWith('node:')) return unknownAt(file, frame, 'it is part of Node');
  const script = runningScriptOf(frame, file);
  if (script) return originInScript(script, frame, frame.file);
  return unknownAt(file, disk ? NOWHERE : frame, 'the text that is running could not be read');
}

/** The path of a frame's file, if the text on disk is the text that runs. */
export function runningFile({ file, hash }: Frame): string | undefined {
  const disk = file === undefined ? undefined : readScriptFile(file);
  return disk && hash !== undefined && shiftIfRunning(disk, hash) !== undefined
    ? disk.file
    : undefined;
}

/** The origin of a position in a script that the inspector has handed over. */
export function originInScript(script: RunningScript, at: Position, name = script.url): Origin {
  const running = textOfScript(script);
  const disk = readScriptFile(name);
  const position = {
    line: at.line - script.start.line + 1,
    column: at.line === script.start.line ? at.column - script.start.column + 1 : at.column,
  };
  const offset = offsetAt(running, position) ?? -1;
  const start = disk ? copiesIn(script)(disk) : -1;
  if (disk && start >= 0 && offset >= start) {
    return originOnDisk(disk, positionAt(disk, offset - start));
  }
  if (mapLinkOf(running)?.startsWith('data:')) {
    const original = followMaps(running, at);
    if (original.steps.length === 0) return { ...original, position: NOWHERE };
    const newer = isDiskFile(original.source) && changedSinceStart(original.source);
    return { ...original, compiled: { source: running, position }, newer };
  }
  // What was typed for `node -e`, standard input or the REPL is the running text itself.
  const isTyped = /(?:^|[\\/])\[(?:eval|stdin)\d*\]$|^REPL\d+$/.test(running.file);
  if (!disk && isTyped)
    return { file: running.file, position, source: running, steps: [], exact: true };
  if (!disk) return unknownAt(running.file, at, 'its source is not on disk');
  if (changedSinceStart(disk)) return unknownAt(disk.file, at, EDITED);
  return unknownAt(disk.file, NOWHERE, 'a loader rewrote it and left no source map');
}

const NOWHERE: Position = { line: 0, column: 0 };

function unknownAt(file: string, { line, column }: Position, reason: string): Origin {
  return { file, position: { line, column }, source: { reason }, steps: [] };
}

function readScriptFile(name: string): DiskFile | undefined {
  const file = pathOf(name);
  if (file === undefined) return undefined;
  // Vite keeps an import's query in the name of the script.
  return readSource(file) ?? (file.includes('?') ? readSource(file.split('?')[0]!) : undefined);
}

/** For a script that runs as it stands on disk. */
function originOnDisk(script: DiskFile, { line, column }: Position): Origin {
  const position = { line, column };
  const original = followMaps(script, position);
  const [step] = original.steps;
  if (step && isMapMismatched(step.map)(script))
    return unknownAt(script.file, position, 'its source map is from another build');
  if (original.source === script) return { ...original, exact: runtime === 'Node' };
  return { ...original, compiled: { source: script, position }, newer: isNewer(original, script) };
}

/** For a position that the runner has already taken through the script's map. */
function originOfMapped(script: DiskFile, file: string, { line, column }: Position): Origin {
  const position = { line, column };
  // In a folder with a non-ASCII name, tsx gives an `.mts` file the ending `.ts`.
  const isSame = file === script.file || file === script.file.replace(/\.[cm]([jt]s)$/, '.$1');
  if (isSame && (file === script.file || !mapLinkOf(script)))
    return { ...originOnDisk(script, position), exact: false };
  const map = linkedMap(script, readSource);
  const step = map && !isUnknown(map) ? findSource(map, file) : undefined;
  const disk = step ? undefined : readSource(file);
  const original = step ? followSource(step, position, []) : disk && followMaps(disk, position);
  if (!original) return unknownAt(file, position, 'its source is not on disk');
  return isNewer(original, script) ? unknownAt(original.file, original.position, EDITED) : original;
}

/** Bun and Deno map their frames themselves, and don't tell what text they run. */
function originOutsideNode(frame: Frame, file: string, disk: DiskFile | undefined): Origin {
  const script = readScriptFile(frame.site?.getScriptNameOrSourceURL() ?? file) ?? disk;
  if (!script) return unknownAt(file, frame, 'its source is not on disk, or may not be read');
  if (changedSinceStart(script)) return unknownAt(file, frame, EDITED);
  if (!frame.site && !/\.[cm]?js$/.test(file)) {
    return unknownAt(file, NOWHERE, `${runtime} maps no stack while it formats another`);
  }
  return originOfMapped(script, file, frame);
}

function runningScriptOf({ hash }: Frame, file: string): RunningScript | undefined {
  try {
    return hash ? scriptWithHash(hash) : findScript(({ url }) => (pathOf(url) ?? url) === file);
  } catch (error) {
    if (isUnsupported(error)) return undefined;
    throw error;
  }
}

export const textOfScript = memoize(({ url, text }: RunningScript): SourceText => ({
  file: pathOf(url) ?? url,
  text,
}));

const copiesIn = memoize(({ text }: RunningScript) =>
  memoize((disk: DiskFile) => startOfCopy(text, disk)),
);

/** Where the file's text starts in the running text, which may wrap it or blank its types. */
function startOfCopy(running: string, { file, text }: DiskFile): number {
  const start = text ? running.indexOf(text) : -1;
  const added = running.slice(start + text.length);
  if (start >= 0 && !added.includes('sourceMappingURL=')) return start;
  if (!/\.[cm]?ts$/.test(file) || running.length < text.length) return -1;
  for (let index = 0; index < text.length; index++) {
    if (running[index] !== text[index] && !/[\s;()]/.test(running[index]!)) return -1;
  }
  return 0;
}

/** Node puts spaces in the place of types, so that line, column and offset all stay. */
function isStrippedByNode(frame: Frame, disk: DiskFile): boolean {
  const { typescript } = process.features as { typescript?: unknown };
  return (
    typescript === 'strip' &&
    /\.[cm]?ts$/.test(disk.file) &&
    // On the first line any text would agree.
    frame.line > 1 &&
    offsetAt(disk, frame) === frame.site?.getPosition()
  );
}

/** If the file is the running text, the columns that its byte-order mark adds to line 1. */
function shiftIfRunning(disk: DiskFile, hash: string): number | undefined {
  const index = hashesOf(disk).indexOf(hash);
  return index < 0 ? undefined : index;
}

const hashesOf = memoize(({ text, byteOrderMark }: DiskFile): string[] => {
  const { createHash } = loadBuiltin('node:crypto');
  const texts = byteOrderMark ? [text, `\uFEFF${text}`] : [text];
  return texts.map((each) => createHash('sha256').update(each).digest('hex'));
});

function isDiskFile(source: Original['source']): source is DiskFile {
  return 'modified' in source;
}

function isNewer({ source }: Original, script: DiskFile): boolean {
  // The times of an installed package tell only the order in which it was unpacked.
  return (
    isDiskFile(source) &&
    source.modified > script.modified &&
    !/[\\/]node_modules[\\/]/.test(source.file)
  );
}

function changedSinceStart(disk: DiskFile): boolean {
  // Not the global `performance`, which fake timers replace.
  const { performance } = loadBuiltin('node:perf_hooks');
  return disk.changed >= performance.timeOrigin;
}
