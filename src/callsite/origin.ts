// Finds the original file and position of running code, whichever runner or compiler produced it.
import { findScript, type RunningScript, scriptWithHash } from '../live/scripts.js';
import { dependOn } from '../shared/attempt.js';
import { memoize } from '../shared/cache.js';
import { isUnknown, isUnsupported } from '../shared/errors.js';
import { isReadingMocked } from '../shared/mocks.js';
import { offsetAt, type Position, positionAt, type SourceText } from '../shared/position.js';
import { runtime } from '../shared/runtime.js';
import { type DiskFile, pathOf, readSource } from '../source/files.js';
import { linkedMap, mapLinkOf } from '../source/map-link.js';
import { isMapMismatched } from '../source/mismatch.js';
import { findSource, followMaps, followSource, isMisnamedScript } from '../source/originals.js';
import type { Frame } from '../stack/frame.js';
import { placeByRunner } from '../stack/runner-mapping.js';
import { checkDisplacement, EDITED, NO_POSITION, type Origin, textPositionOf } from './compiled.js';
import {
  columnShiftIfRunning,
  isDiskFile,
  isSourceNewer,
  isStrippedByNode,
  offsetOfFileIn,
  readScriptFile,
} from './disk-checks.js';
import { mayHaveChanged } from './file-age.js';
import { isAtOnlyOwnCall, unmapCall } from './premapped.js';
import { vitestMapOf } from './vitest-maps.js';

/**
 * Where a frame's code was written. On Node, this takes the cheapest route that is certain:
 *
 * 1. The frame's script hash matches the file on disk, as in `node dist/a.js`: follow that
 *    file's source map, if it has one.
 * 2. The file is unchanged since the process started, the runner maps stacks, as in `tsx a.ts`, and
 *    its answer is the file's only call of this package.
 * 3. The hash matches the file with its types stripped, as in `node a.ts`: positions stay the same.
 * 4. Otherwise: get the running text from the inspector, which is slow, and go on with
 *    `originInScript`. If that text has no map, the runner's answer is compared with it.
 *
 * Bun and Deno report frames that are already mapped; see `originOutsideNode`.
 */
export function originOf(frame: Frame & { file: string }): Origin {
  const file = pathOf(frame.file) ?? frame.file;
  const disk = readScriptFile(frame.file);
  if (runtime !== 'Node') return originOutsideNode(frame, file, disk);
  let byRunner: Origin | undefined;
  if (disk && frame.hash) {
    const shift = columnShiftIfRunning(disk, frame.hash);
    if (shift !== undefined) {
      const { line, column } = frame;
      return originOnDisk(disk, { line, column: line === 1 ? column - shift : column });
    }
    if (!mayHaveChanged(disk)) {
      const mapped = canAskRunner() ? placeByRunner(frame) : undefined;
      const target = mapped && pathOf(mapped.file);
      byRunner = mapped && target ? originOfMapped(disk, target, mapped) : undefined;
      if (byRunner && isAtOnlyOwnCall(byRunner)) return byRunner;
    }
    if (!byRunner && isStrippedByNode(frame, disk)) return originOnDisk(disk, frame);
  }
  if (file.startsWith('node:')) return unknownAt(file, frame, 'it is part of Node');
  const script = runningScriptOf(frame, file);
  if (!script) {
    const position = byRunner?.position ?? (disk ? NO_POSITION : frame);
    return unknownAt(
      byRunner?.file ?? file,
      position,
      'the text that is running could not be read',
    );
  }
  const origin = originInScript(script, frame, frame.file);
  if (!byRunner || origin.compiled || !isUnknown(origin.source)) return origin;
  const position = textPositionOf(frame, script.start);
  return { ...byRunner, compiled: { source: textOfScript(script), position } };
}

/** A runner's stack formatter reads files, and a test's mock must neither see nor answer that. */
function canAskRunner(): boolean {
  if (!isReadingMocked()) return true;
  dependOn('mocks', () => !isReadingMocked());
  return false;
}

/**
 * The origin of a position in a script whose text came from the inspector. It is known if the
 * running text contains the file on disk, has an inline source map, or was typed in directly.
 * With `ignoresMap`, the file on disk is the origin even if it links to a map.
 */
export function originInScript(
  script: RunningScript,
  at: Position,
  name = script.url,
  ignoresMap = false,
): Origin {
  const running = textOfScript(script);
  const disk = readScriptFile(name);
  const position = textPositionOf(at, script.start);
  const offset = offsetAt(running, position) ?? -1;
  const start = disk ? offsetOfFileIn(script)(disk) : -1;
  if (disk && start >= 0 && offset >= start) {
    const onDisk = positionAt(disk, offset - start);
    if (!ignoresMap) return originOnDisk(disk, onDisk);
    return { file: disk.file, position: onDisk, source: disk, steps: [], exact: true };
  }
  if (mapLinkOf(running)?.startsWith('data:')) {
    const original = followMaps(running, at);
    if (original.steps.length === 0) return { ...original, position: NO_POSITION };
    const newer = isDiskFile(original.source) && mayHaveChanged(original.source);
    const compiled = {
      source: running,
      position,
      map: original.steps[0]!.map,
      start: script.start,
    };
    return checkDisplacement({ ...original, compiled, newer });
  }
  // Code from `node -e`, standard input or the REPL has no file, and is its own source.
  const isInteractive = /(?:^|[\\/])\[(?:eval|stdin)\d*\]$|^REPL\d+$/.test(running.file);
  if (!disk && isInteractive)
    return { file: running.file, position, source: running, steps: [], exact: true };
  if (!disk)
    return unknownAt(
      running.file,
      at,
      'its source is not on disk; build with a source map that has sourcesContent',
    );
  if (mayHaveChanged(disk)) return unknownAt(disk.file, NO_POSITION, EDITED);
  return unknownAt(disk.file, NO_POSITION, NO_LOADER_MAP);
}

const NO_LOADER_MAP =
  'a loader rewrote it and left no source map; turn on its inline maps (for jiti, JITI_SOURCE_MAPS=1)';

function unknownAt(file: string, { line, column }: Position, reason: string): Origin {
  return { file, position: { line, column }, source: { reason }, steps: [] };
}

/** The origin of a position in a file that runs exactly as it is on disk. */
function originOnDisk(script: DiskFile, { line, column }: Position): Origin {
  const position = { line, column };
  const original = followMaps(script, position);
  const [step] = original.steps;
  if (step && isMapMismatched(step.map)(script))
    return unknownAt(
      script.file,
      position,
      'its source map is from another build; build both again',
    );
  if (original.source === script) return { ...original, exact: runtime === 'Node' };
  return checkDisplacement({
    ...original,
    compiled: { source: script, position, map: step?.map, isBuilt: true },
    newer: isSourceNewer(original, script),
  });
}

/**
 * The origin of a position in `file` to which the runner or runtime has already mapped a frame of
 * `script`. Any further maps, from earlier build steps, are followed here.
 */
function originOfMapped(script: DiskFile, file: string, { line, column }: Position): Origin {
  const position = { line, column };
  if (file === script.file || isMisnamedScript(file, script.file))
    return { ...originOnDisk(script, position), exact: false };
  const map = linkedMap(script, readSource);
  const step = map && !isUnknown(map) ? findSource(map, file) : undefined;
  const disk = step ? undefined : readSource(file);
  const original = step ? followSource(step, position, []) : disk && followMaps(disk, position);
  if (!original)
    return unknownAt(
      file,
      position,
      'its source is not on disk; build with a source map that has sourcesContent',
    );
  if (isSourceNewer(original, script)) return unknownAt(original.file, original.position, EDITED);
  if (!step || runtime === 'Node') return original;
  const unmapped = unmapCall(script, step, position);
  return unmapped ? originOnDisk(script, unmapped) : { ...original, hasNoCall: true };
}

/** Bun and Deno map their frames themselves, and give no access to the running text. */
function originOutsideNode(frame: Frame, file: string, disk: DiskFile | undefined): Origin {
  const script = readScriptFile(frame.site?.getScriptNameOrSourceURL() ?? file) ?? disk;
  if (!script)
    return unknownAt(
      file,
      frame,
      'its source is not on disk, or may not be read; keep it there, and give Deno --allow-read',
    );
  if (mayHaveChanged(script)) return unknownAt(file, frame, EDITED);
  if (!frame.site && !/\.[cm]?js$/.test(file)) {
    return unknownAt(file, NO_POSITION, `${runtime} maps no stack while it formats another`);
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

/**
 * A script's text as the same `SourceText` object each time, so that it is parsed only once. A map
 * that Vitest keeps apart is linked at the end, where it moves no position.
 */
export const textOfScript = memoize(({ url, text }: RunningScript): SourceText => {
  const file = pathOf(url) ?? url;
  const map = vitestMapOf(file, text);
  const link = map
    ? `\n//# sourceMappingURL=data:;base64,${Buffer.from(map).toString('base64')}`
    : '';
  return { file, text: text + link, isRunning: true };
});
