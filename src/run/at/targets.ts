import { isAbsolute } from 'node:path';
import { pathParts, sharedSuffixLength } from '../../dump/map/script-names.js';
import type { LineTarget } from '../config.js';
import { isLibraryFile } from '../files.js';

/**
 * Whether a target names a file. The end of a path names a file of a package only together with the
 * package's name, or else `index.js` would match a file of every tool that the command runs.
 */
export function namesFile(target: LineTarget, file: string): boolean {
  const [wanted, parts] = [pathParts(target.file), pathParts(file)];
  // A bundler's map may give a file relative to a project whose folder is not known.
  const needed = isAbsolute(target.file) ? parts.length : wanted.length;
  if (needed === 0 || sharedSuffixLength(wanted, parts) < needed) return false;
  if (isAbsolute(target.file)) return !isAbsolute(file) || wanted.length === parts.length;
  return !isLibraryFile(file) || namesPackageOf(target, file);
}

/** Whether one of a target's folders is the package that a file belongs to. */
export function namesPackageOf(target: LineTarget, file: string): boolean {
  const parts = pathParts(file);
  const start = parts.lastIndexOf('node_modules') + 1;
  const name = parts[start]?.startsWith('@') ? parts[start + 1] : parts[start];
  return (
    start > 0 &&
    pathParts(target.file)
      .slice(0, -1)
      .includes(name ?? '')
  );
}
