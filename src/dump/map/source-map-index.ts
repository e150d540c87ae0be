// Finds a script's source map among the files and folders that the user gave with `--maps`.
import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { displayPath } from '../../print/paths.js';
import { isUnknown, WhereamiError } from '../../shared/errors.js';
import type { SourceText } from '../../shared/position.js';
import { hasSourceExtension, isFile } from '../../source/files.js';
import { mapLinkOf } from '../../source/map-link.js';
import { debugIdOf, normalizeDebugId } from '../../source/mismatch.js';
import { resolveSource } from '../../source/originals.js';
import { generatedNames, type SourceMap } from '../../source/source-map.js';
import { resolveMapUrl } from '../../source/urls.js';
import {
  type GeneratedFile,
  isFolder,
  loadGeneratedFile,
  readSourceFile,
  usableMap,
} from './local-files.js';
import { debugIdOfMapFile, isMapFile, MAP_ENDINGS, MAP_EXTENSION, readMap } from './map-files.js';
import { minimumSharedParts, pathParts, sharedSuffixLength } from './script-names.js';

export interface IndexedFile extends GeneratedFile {
  /** How many trailing parts the script's name shares with the path under which it was found. */
  readonly sharedParts: number;
}

interface Candidate {
  /** The path of the generated file that the map describes. That file need not exist. */
  readonly path: string;
  /** The map's own path, if the user gave this very file instead of its folder. */
  readonly mapFile?: string | undefined;
}

interface Listing {
  /** The candidates by their file name, and then by their path. */
  readonly byName: Map<string, Map<string, Candidate>>;
  readonly mapFiles: readonly string[];
}

const MAXIMUM_LISTED_FILES = 200_000;

/** The folders are listed when they are first needed, so a dump that needs no map costs nothing. */
export class SourceMapIndex {
  readonly #folders: string[] = [];
  readonly #files: string[] = [];
  #listed: Listing | undefined;
  #byDebugId: Map<string | undefined, string> | undefined;

  constructor(paths: readonly string[]) {
    for (const path of new Set(paths.map((each) => resolve(each))))
      (isFolder('maps', path) ? this.#folders : this.#files).push(path);
  }

  /**
   * The map with the script's debug id, or else the one whose path has the longest ending in common
   * with the script's name. For `https://x.test/admin/app.js`, `dist/admin/app.js` wins over
   * `dist/shop/app.js`. A tie gives a reason in place of the map. `local` is the script, if it is
   * on this machine under that very name.
   */
  find(name: string, local: SourceText | undefined): IndexedFile | undefined {
    const parts = pathParts(name);
    const candidates = this.#candidates(parts.at(-1) ?? '');
    const scripts = bestMatches(parts, candidates, ({ path }) => isFile(path));
    const listed = scripts.length === 1 ? readSourceFile(scripts[0]!.path) : undefined;
    const matches = bestMatches(parts, candidates, hasMapFile);
    const [best] = matches;
    const sharedWith = (path = ''): number => sharedSuffixLength(parts, pathParts(path));
    // A script that matches the name less well than a map does is another script.
    const script =
      local ?? (sharedWith(listed?.file) >= sharedWith(best?.path) ? listed : undefined);
    const found = matches.length === 1 ? loadCandidate(best!) : undefined;
    const id = script && normalizeDebugId(debugIdOf(script));
    const isConfirmed = normalizeDebugId(usableMap(found)?.debugId) === id;
    const identified = id === undefined || isConfirmed ? undefined : this.#withDebugId(id);
    if (identified) {
      const map = relativeToLink(identified, script!);
      return { script, map, sharedParts: sharedWith(script!.file) };
    }
    if (found) {
      const map = usableMap(found);
      const isMoved = map && script && script === listed && !found.script;
      return {
        script: local ?? found.script ?? script,
        map: isMoved ? relativeToLink(map, script) : found.map,
        sharedParts: sharedWith(best!.path),
      };
    }
    if (best) return { script: undefined, map: { reason: tieReason(matches) }, sharedParts: 0 };
    const linked = script && loadGeneratedFile(script.file, script);
    return linked?.map && { ...linked, sharedParts: sharedWith(script!.file) };
  }

  /** The map for a script that has no name, if the user named exactly one file. */
  onlyNamedFile(): GeneratedFile | undefined {
    if (this.#files.length !== 1) return undefined;
    return loadCandidate(namedCandidate(this.#files[0]!));
  }

  /** Where maps were sought and how many were there, or `undefined` if no place was given. */
  describe(): string | undefined {
    const places = [...this.#folders, ...this.#files].map((path) => displayPath(path) || '.');
    if (places.length === 0) return undefined;
    const { mapFiles } = this.#listing();
    const examples = mapFiles.slice(0, 3).map((file) => basename(file));
    if (mapFiles.length > examples.length) examples.push('…');
    const count = `${mapFiles.length} ${mapFiles.length === 1 ? 'map' : 'maps'}`;
    const content = mapFiles.length > 0 ? `${count}: ${examples.join(', ')}` : count;
    return `${places.join(', ')} (${content})`;
  }

  #withDebugId(id: string): SourceMap | undefined {
    this.#byDebugId ??= new Map(
      this.#listing()
        .mapFiles.filter((file) => this.#files.includes(file) || isMapFile(file))
        .map((file) => [normalizeDebugId(debugIdOfMapFile(file)), file]),
    );
    const file = this.#byDebugId.get(id);
    return file === undefined ? undefined : usableMap({ map: readMap(file) });
  }

  #candidates(name: string): Candidate[] {
    const listed = [...(this.#listing().byName.get(name)?.values() ?? [])];
    if (listed.some(hasMapFile)) return listed;
    // A map that was saved under another name still says which file it is for.
    const renamed = this.#files.filter((file) => {
      const map = hasSourceExtension(file) ? undefined : readMap(file);
      return map && !isUnknown(map) && generatedNames(map).includes(name);
    });
    return [...listed, ...renamed.map((mapFile) => ({ path: join(mapFile, '..', name), mapFile }))];
  }

  #listing(): Listing {
    if (this.#listed) return this.#listed;
    const found = this.#folders.flatMap(filesBelow);
    const foundMaps = found.filter((file) => MAP_EXTENSION.test(file));
    const candidates = [
      ...[...found.filter(hasSourceExtension), ...foundMaps].map((file) => ({
        path: file.replace(MAP_EXTENSION, ''),
      })),
      ...this.#files.map(namedCandidate),
    ];
    const byName: Listing['byName'] = new Map();
    for (const candidate of candidates) {
      const name = basename(candidate.path);
      byName.set(name, (byName.get(name) ?? new Map()).set(candidate.path, candidate));
    }
    const namedMaps = this.#files.filter((file) => !hasSourceExtension(file));
    return (this.#listed = { byName, mapFiles: [...new Set([...foundMaps, ...namedMaps])] });
  }
}

function namedCandidate(file: string): Candidate {
  if (hasSourceExtension(file)) return { path: file };
  return { path: file.replace(MAP_EXTENSION, ''), mapFile: file };
}

function loadCandidate({ path, mapFile }: Candidate): GeneratedFile {
  if (mapFile === undefined) return loadGeneratedFile(path);
  return { script: readSourceFile(path), map: readMap(mapFile) };
}

/** The accepted candidates whose paths have the longest ending in common with `parts`. */
function bestMatches(
  parts: readonly string[],
  candidates: readonly Candidate[],
  accepts: (candidate: Candidate) => boolean,
): Candidate[] {
  const scoreOf = ({ path }: Candidate): number => sharedSuffixLength(parts, pathParts(path));
  const accepted = candidates.filter(accepts);
  const top = Math.max(minimumSharedParts(parts), ...accepted.map(scoreOf));
  return accepted.filter((candidate) => scoreOf(candidate) === top);
}

/** A script whose link leads nowhere has no map, and so doesn't compete with its own moved map. */
function hasMapFile({ path, mapFile }: Candidate): boolean {
  if (mapFile !== undefined) return true;
  if (MAP_ENDINGS.some((ending) => isFile(path + ending))) return true;
  const script = readSourceFile(path);
  const link = script && mapLinkOf(script);
  if (link === undefined) return false;
  if (link.startsWith('data:')) return true;
  const file = resolveMapUrl(link, path);
  return file !== undefined && (isFile(file) || isFile(`${file}.gz`));
}

function tieReason(matches: readonly Candidate[]): string {
  const paths = matches
    .slice(0, 5)
    .map(({ path, mapFile }) => displayPath(mapFile ?? `${path}.map`));
  return `several source maps match it equally (${paths.join(', ')}); pass only the right one with --maps`;
}

/** The sources of a map that was moved are still relative to the place that its script links to. */
function relativeToLink(map: SourceMap, script: SourceText): SourceMap {
  const link = mapLinkOf(script);
  const base = link && !link.startsWith('data:') ? resolveMapUrl(link, script.file) : undefined;
  return base === undefined || isFile(resolveSource({ map, source: 0 }).file)
    ? map
    : { ...map, base };
}

/** Skips `node_modules`, whose many files named `index.js.map` would turn matches into ties. */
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
      const cause = `${root} holds more than the limit of ${MAXIMUM_LISTED_FILES} files`;
      throw new WhereamiError('INVALID_OPTION', cause, "Give maps the build's own folder");
    }
  }
  return files;
}
