// webpack and Turbopack name a source by a scheme of their own and a path in the project, and don't
// say where the project is. This finds the file, or else gives the path without the scheme.
import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { loadBuiltin } from '../shared/load.js';
import { hasSourceExtension, isFile, readSource, sourceText } from './files.js';
import { decodeUrl, withSlashes } from './urls.js';

const { realpathSync } = loadBuiltin('node:fs');

/** A layer such as `(rsc)` is followed by a dot, which tells it from a folder of that name. */
const WEBPACK_SOURCE =
  /^webpack(?:-internal)?:\/\/(?<project>(?:@[^/]+\/)?[^/]*)\/(?:\([\w-]+\)\/(?=\.\.?\/))?(?<path>[^?]+)/;
const TURBOPACK_SOURCE = /^turbopack:\/\/\/?(?:\[|%5B)project(?:\]|%5D)\/(?<path>[^?]+)/;

/**
 * The file of a source such as `webpack://app/./src/a.ts` or `turbopack:///[project]/src/a.ts`, or
 * `undefined` for any other kind of name. `base` is the map's file.
 *
 * It tries each folder above the map, and takes the first in which `src/a.ts` equals the embedded
 * text or, if none is embedded, whose package.json names `app`. Failing that, the result is the
 * relative path `src/a.ts`, which is for showing and must not be read.
 */
export function findBundlerSource(
  name: string,
  content: string | undefined,
  base: string,
): string | undefined {
  const groups = (WEBPACK_SOURCE.exec(name) ?? TURBOPACK_SOURCE.exec(name))?.groups;
  if (!groups || !hasSourceExtension(groups['path']!)) return undefined;
  const { project, path: written } = groups;
  // Only Turbopack's names are URLs.
  const path = posix.normalize(withSlashes(project === undefined ? decodeUrl(written!) : written!));
  const isMatch = (folder: string, file: string): boolean => {
    if (!isSourceFile(file)) return false;
    if (content !== undefined) return readSource(file)?.text === sourceText(name, content).text;
    return !!project && !!readSource(join(folder, 'package.json'))?.text.includes(`"${project}"`);
  };
  for (let folder = isAbsolute(base) ? dirname(base) : resolve(); ; folder = dirname(folder)) {
    if (isMatch(folder, join(folder, path))) return join(folder, path);
    if (folder === dirname(folder)) return path.replace(/^(?:[\\/]|[a-z]:)+/i, '');
  }
}

/** A map is not trusted, so a link with the name of a source must also lead to one. */
function isSourceFile(file: string): boolean {
  try {
    return isFile(file) && hasSourceExtension(realpathSync(file));
  } catch {
    return false;
  }
}
