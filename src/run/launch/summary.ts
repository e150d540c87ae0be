// What can only be said once the whole command has ended.
import { readdirSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { isFile } from '../../source/files.js';
import type { LineTarget, RunConfig } from '../config.js';
import {
  CAUGHT,
  counterOf,
  placedKey,
  refusalKey,
  SKIPPED_THROWS,
  STARTED,
  targetKey,
} from '../keys.js';
import { openSharedState, type SharedState } from '../shared-state.js';

const NOT_REACHED =
  'the command started no process of Node 20 or later with its environment, so there was nothing to look at; put whereami run in front of the node command itself';

/** With `isLimitSaid`, the user knows already why no process may have been reached. */
export function summaryOf({ folder, at }: RunConfig, isLimitSaid: boolean): string[] {
  const keys = folder === undefined ? undefined : keysIn(folder);
  if (!keys) return [];
  if (!keys.includes(STARTED)) return isLimitSaid ? [] : [NOT_REACHED];
  const shared = openSharedState(folder);
  const atLeast = keys.includes(SKIPPED_THROWS) ? 'at least ' : '';
  const repeats = keys
    .filter((key) => key.startsWith(CAUGHT))
    .map((key) => ({ count: shared.count(counterOf(key)), heading: shared.read(key) }))
    .filter(({ count }) => count > 1)
    .toSorted((left, right) => right.count - left.count)
    .map(({ count, heading }) => `thrown ${atLeast}${count} times in all: ${heading}`);
  const silent = at.flatMap((target, index) => {
    const reason = whySilent(shared, target, index);
    return reason ? [`--at ${target.text}: ${reason}`] : [];
  });
  return [...repeats, ...silent];
}

/** `undefined` if the program has emptied the folder for temporary files. */
function keysIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

function whySilent(shared: SharedState, { file }: LineTarget, index: number): string | undefined {
  const has = (key: string): boolean => shared.read(key) !== undefined;
  if (has(refusalKey(index)) || shared.count(counterOf(targetKey(index))) > 0) return undefined;
  if (has(placedKey(index))) return 'the file was loaded, but that line never ran';
  if (has(targetKey(index))) {
    return 'a compiler has removed that statement, or merged it with another; try a line nearby, or a build that is not minified';
  }
  if (isAbsolute(file) && isFile(file)) {
    return 'the file was never loaded; if it is built or bundled, build it with a source map';
  }
  return "no such file was loaded; check the path, and start that of a package's file with the package's name";
}
