// The files on this machine that a dump may lead to. A dump and a map are untrusted: whatever they
// name, only a regular file with the ending of a source or a map is read, wherever links lead.
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { displayPath } from '../../print/paths.js';
import { isUnknown, messageOf, type Unknown, WhereamiError } from '../../shared/errors.js';
import type { SourceText } from '../../shared/position.js';
import { hasSourceEnding, isFile, readSource } from '../../source/files.js';
import { linkedMap, mapInFile, mapLinkOf } from '../../source/map-link.js';
import { generatedName, type SourceMap } from '../../source/source-map.js';
import { minimumSharedParts, pathParts, sharedSuffixLength } from './script-names.js';

/** A generated file, of which the text or the map or both are at hand. */
export interface GeneratedFile {
  readonly script: SourceText | undefined;
  readonly map: SourceMap | Unknown | undefined;
}

interface MapCandidate {
  /** The generated file that it stands for, which need not exist. */
  readonly path: string;
  /** A map that the user named. */
  readonly mapFile?: string;
}

const MAXIMUM_LISTED_FILES = 200_000;

export function readSourceFile(path: string): SourceText | undefined {
  return readIfAllowed(path, hasSourceEnding);
}

function readMapFile(path: string): SourceText | undefined {
  return readIfAllowed(path, (name) => /\.map(?:\.json)?$/.test(name));
}

function readIfAllowed(path: string, isAllowed: (name: string) => boolean): SourceText | undefined {
  if (/^[\\/]{2}/.test(path) || !isAllowed(path) || !isFile(path)) return undefined;
  return isAllowed(realpathSync(path)) ? readSource(path) : undefined;
}

/** By the script's `sourceMappingURL`, else by a hidden map beside it. */
export function loadGeneratedFile(path: string, script = readSourceFile(path)): GeneratedFile {
  const linked = script && linkedMap(script, readMapFile);
  const isUsable = linked !== undefined && !isUnknown(linked);
  const beside = isUsable ? undefined : readMapFile(`${path}.map`);
  return { script, map: beside ? mapInFile(beside) : linked };
}

/** The files and folders of `maps`. Folders are listed at the first question, and nothing is read before. */
export class SourceMapIndex {
  readonly #folders: string[] = [];
  readonly #files: string[] = [];
  #byName: Map<string, Map<string, MapCandidate>> | undefined;

  constructor(paths: readonly string[]) {
    for (const path of paths)
      (isFolder('maps', path) ? this.#folders : this.#files).push(resolve(path));
  }

  /** The build whose path shares the longest end with a script's name. */
  find(name: string): GeneratedFile | undefined {
    const segments = pathParts(name);
    const scored = this.#candidates(segments.at(-1) ?? '')
      .map((candidate) => ({
        ...candidate,
        score: sharedSuffixLength(segments, pathParts(candidate.path)),
      }))
      .filter(({ score }) => score >= minimumSharedParts(segments));
    const top = Math.max(...scored.map(({ score }) => score));
    const [best, ...rivals] = scored.filter(({ score }) => score === top);
    if (!best) return undefined;
    if (rivals.length > 0) {
      const paths = [best, ...rivals]
        .slice(0, 5)
        .map(({ path, mapFile }) => displayPath(mapFile ?? `${path}.map`));
      const reason = `several source maps match it equally (${paths.join(', ')}); pass only the right one with --maps`;
      return { script: undefined, map: { reason } };
    }
    const named = best.mapFile === undefined ? undefined : readSource(best.mapFile);
    return named
      ? { script: readSourceFile(best.path), map: mapInFile(named) }
      : loadGeneratedFile(best.path);
  }

  #candidates(name: string): MapCandidate[] {
    const listed = [...((this.#byName ??= this.#list()).get(name)?.values() ?? [])].filter(hasMap);
    if (listed.length > 0) return listed;
    // A map that was saved under another name still says which file it is for.
    return this.#files.flatMap((mapFile) => {
      const text = hasSourceEnding(mapFile) ? undefined : readSource(mapFile);
      const map = text && mapInFile(text);
      const isFor = map && !isUnknown(map) && generatedName(map) === name;
      return isFor ? [{ path: join(mapFile, '..', name), mapFile }] : [];
    });
  }

  #list(): Map<string, Map<string, MapCandidate>> {
    const byName = new Map<string, Map<string, MapCandidate>>();
    const add = (file: string, isNamed: boolean): void => {
      const path = file.replace(/\.map$/, '');
      if (!hasSourceEnding(path) && path === file) return;
      const group = byName.get(basename(path)) ?? new Map<string, MapCandidate>();
      byName.set(
        basename(path),
        group.set(path, { path, mapFile: isNamed && path !== file ? file : undefined }),
      );
    };
    for (const folder of this.#folders) for (const file of filesBelow(folder)) add(file, false);
    for (const file of this.#files) add(file, true);
    return byName;
  }
}

function hasMap({ path, mapFile }: MapCandidate): boolean {
  if (mapFile !== undefined || isFile(`${path}.map`)) return true;
  const script = readSourceFile(path);
  return script !== undefined && mapLinkOf(script) !== undefined;
}

/** Without installed packages, whose many `index.js.map` would make every match a tie. */
function filesBelow(root: string): string[] {
  const files: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (!entry.isDirectory()) files.push(join(folder, entry.name));
      else if (entry.name !== 'node_modules' && entry.name !== '.git')
        folders.push(join(folder, entry.name));
    }
    if (files.length + folders.length > MAXIMUM_LISTED_FILES) {
      const cause = `${root} holds more than ${MAXIMUM_LISTED_FILES} files`;
      throw new WhereamiError('INVALID_OPTION', cause, "Give maps the build's own folder");
    }
  }
  return files;
}

export function isFolder(option: string, path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    const cause = `The path given for ${option} cannot be read (${messageOf(error)})`;
    throw new WhereamiError('INVALID_OPTION', cause, 'Check its spelling', { cause: error });
  }
}

/** The file under `root` that shares the longest end with a path from elsewhere. */
export function findUnderRoot(root: string, name: string): SourceText | undefined {
  const segments = pathParts(name).slice(-40);
  for (let count = segments.length; count >= minimumSharedParts(segments); count--) {
    const found = readSourceFile(join(root, ...segments.slice(-count)));
    if (found) return found;
  }
  return undefined;
}
