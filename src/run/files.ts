// Tells the program's own files from those of libraries and of the runtime.
import { isOwnFile } from '../callsite/own-code.js';
import { displayPath } from '../print/paths.js';
import { pathOf } from '../source/files.js';

export type External = 'runtime' | 'library';

/** Package managers keep themselves, and Yarn its packages, outside any node_modules. */
const LIBRARY_FOLDER = /(?:^|[\\/])(?:node_modules|\.yarn|corepack)[\\/]/;

/** For the name of a script or of a source. It is `undefined` for the program's own. */
export function externalKindOf(name: string): External | undefined {
  if (/^\[(?:eval|stdin|worker eval)\]$/.test(name)) return undefined;
  // webpack's dev build evaluates each module under such a name.
  const file = /^webpack(?:-internal)?:/.test(name) ? name : pathOf(name);
  if (file === undefined) return 'runtime';
  return isLibraryFile(file) ? 'library' : undefined;
}

/** A project that lies inside a node_modules folder is not a library to itself. */
export function isLibraryFile(file: string): boolean {
  return LIBRARY_FOLDER.test(displayPath(file)) || isOwnFile(file);
}
