// Finds installed packages, and names their files independently of where they are installed.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const requireFromCwd = createRequire(join(process.cwd(), 'receiver.js'));

/** The folder of a package in the nearest `node_modules` at or above `start`. */
export function findPackage(name: string, start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules', name))) return join(folder, 'node_modules', name);
    if (folder === dirname(folder)) return undefined;
  }
}

/**
 * The stored name of a package's file: `/app/node_modules/zod/lib/index.js` gives
 * `file:zod/lib/index.js`. Returns `undefined` for a file outside any package.
 */
export function packageModuleName(file: string): string | undefined {
  const inner = /.*\/node_modules\/([^.].*)/.exec(file.replaceAll('\\', '/'))?.[1];
  return inner && `file:${inner}`;
}
