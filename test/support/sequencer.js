import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { BaseSequencer } from 'vitest/node';

/** When test/trace/a.test.ts, or anything in src/trace/, was last written. */
function lastEditOf(testFile) {
  const folder = join('src', basename(dirname(testFile)));
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  const files = [testFile, ...names.map((name) => join(folder, name))];
  return Math.max(...files.map((file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0));
}

/**
 * Most tests import the main entry, so nearly any edit runs them all again. In watch mode, those of
 * the folder that was just edited go first.
 */
export class EditedFirstSequencer extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    if (!this.ctx.config.watch) return sorted;
    const edits = new Map(sorted.map((file) => [file, lastEditOf(file.moduleId)]));
    return sorted.toSorted((one, other) => edits.get(other) - edits.get(one));
  }
}
