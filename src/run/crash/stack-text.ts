// The frames of an error whose throw was not seen, read from the text of its `stack`.
import { EDITED } from '../../callsite/compiled.js';
import { columnShiftIfRunning } from '../../callsite/disk-checks.js';
import { mayHaveChanged } from '../../callsite/file-age.js';
import { type ResolvedFrame, resolveWithoutMap } from '../../dump/map/resolution.js';
import { findTestRunner } from '../../print/test-runners.js';
import { textOfFunction } from '../../shared/mocks.js';
import { pathOf, readSource } from '../../source/files.js';
import { parseFrame, type TextFrame } from '../../stack/parse-frame.js';
import { externalKindOf } from '../files.js';
import type { Thread } from '../thread.js';
import { resolveFrame } from './frames.js';

const MOST_LINES = 50;

/** `message` is skipped, since it may quote another stack. */
export function framesOfStack(thread: Thread, stack: string, message: string): ResolvedFrame[] {
  const start = stack.indexOf(message);
  return stack
    .slice(start < 0 ? 0 : start + message.length)
    .split('\n', MOST_LINES)
    .flatMap((line) => parseFrame(line) ?? [])
    .map((frame) => resolveTextFrame(thread, frame));
}

function resolveTextFrame(thread: Thread, generated: TextFrame): ResolvedFrame {
  const { file: name, line, column } = generated;
  const external = name === null || generated.evaluated ? 'runtime' : externalKindOf(name);
  if (external || !line || !column) {
    return { generated, original: null, external: external ?? 'runtime' };
  }
  const file = pathOf(name!) ?? name!;
  const script = thread.loadedScripts().findLast(({ url }) => (pathOf(url) ?? url) === file);
  const disk = readSource(file);
  const runsAsOnDisk = script && disk && columnShiftIfRunning(disk, script.hash) !== undefined;
  if (script && (runsAsOnDisk || !areStacksMapped())) {
    return resolveFrame(thread, { script, position: { line, column } });
  }
  if (!disk) return { generated, original: null, reason: 'its source is not on disk' };
  if (mayHaveChanged(disk)) return { generated, original: null, reason: EDITED };
  return { generated, ...resolveWithoutMap(disk, line, column) };
}

/** Whether Node or a runner has already turned the positions in a stack into the source's. */
function areStacksMapped(): boolean {
  const formatter = textOfFunction(Error.prepareStackTrace);
  const isForeign = formatter !== '' && !formatter.startsWith('function ErrorPrepareStackTrace(');
  return process.sourceMapsEnabled || isForeign || findTestRunner() !== undefined;
}
