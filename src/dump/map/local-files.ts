// Reads the files on this machine that a dump leads to. Dumps and maps are untrusted, so only a
// regular file with the extension of a source or a map is read, also after following links.
// A path on another host is refused earlier, where a name is resolved, so that the user's own network
// folder can be read.
import { realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isUnknown, messageOf, type Unknown, WhereamiError } from '../../shared/errors.js';
import type { SourceText } from '../../shared/position.js';
import { hasSourceExtension, isFile, readSource } from '../../source/files.js';
import { linkedMap } from '../../source/map-link.js';
import type { SourceMap } from '../../source/source-map.js';
import { isMapFile, MAP_ENDINGS, readMap, readMapText } from './map-files.js';
import { minimumSharedParts, pathParts } from './script-names.js';

/** What was found of a generated file: its text, its source map, both or neither. */
export interface GeneratedFile {
  readonly script: SourceText | undefined;
  readonly map: SourceMap | Unknown | undefined;
}

export function usableMap(file: Pick<GeneratedFile, 'map'> | undefined): SourceMap | undefined {
  return file?.map && !isUnknown(file.map) ? file.map : undefined;
}

export function readSourceFile(path: string): SourceText | undefined {
  if (!hasSourceExtension(path) || !isFile(path)) return undefined;
  return hasSourceExtension(realpathSync(path)) ? readSource(path) : undefined;
}

/** Takes the map that the script's `sourceMappingURL` names, or else the `.map` file beside it. */
export function loadGeneratedFile(path: string, script = readSourceFile(path)): GeneratedFile {
  let unreadable: Unknown | undefined;
  const readLinked = (link: string): SourceText | undefined => {
    const file = [link, `${link}.gz`].find(isMapFile);
    const text = file === undefined ? undefined : readMapText(file);
    if (!text || !isUnknown(text)) return text;
    unreadable = text;
    return undefined;
  };
  const linked = script && linkedMap(script, readLinked);
  if (linked && !isUnknown(linked)) return { script, map: linked };
  const beside = MAP_ENDINGS.map((ending) => path + ending).find(isMapFile);
  return { script, map: beside === undefined ? (unreadable ?? linked) : readMap(beside) };
}

/** Throws an error that names `option` if the path can't be read. */
export function isFolder(option: string, path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    const cause = `The path given for ${option} cannot be read (${messageOf(error)})`;
    throw new WhereamiError('INVALID_OPTION', cause, 'Check its spelling', { cause: error });
  }
}

/**
 * Finds a file that another machine named, by the longest ending of its path that exists under
 * `root`. For `/ci/src/a.ts` it tries `ci/src/a.ts`, then `src/a.ts`, then `a.ts`.
 */
export function findUnderRoot(root: string, name: string): SourceText | undefined {
  const parts = pathParts(name).slice(-40);
  for (let count = parts.length; count >= minimumSharedParts(parts); count--) {
    const found = readSourceFile(join(root, ...parts.slice(-count)));
    if (found) return found;
  }
  return undefined;
}
