// Finds a script's source map among the files and folders that the user gave with `--maps`.
import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { displayPath } from '../../print/paths.js';
import { isUnknown, WhereamiError } from '../../shared/errors.js';
import { hasSourceExtension, isFile, readSource } from '../../source/files.js';
import { mapInFile, mapLinkOf } from '../../source/map-link.js';
import { generatedNames } from '../../source/source-map.js';
import { type GeneratedFile, isFolder, loadGeneratedFile, readSourceFile } from './local-files.js';
import { minimumSharedParts, pathParts, sharedSuffixLength } from './script-names.js';

interface MapCandidate {
  /** The path of the generated file that the map describes. That file need not exist. */
  readonly path: string;
  /** The map's own path, if the user gave this very file instead of its folder. */
  readonly mapFile?: string;
}

const MAXIMUM_LISTED_FILES = 200_000;

/** The folders are listed at the first call of `find`, so a dump that needs no map costs nothing. */
export class SourceMapIndex {
  readonly #folders: string[] = [];
  readonly #files: string[] = [];
  /** The candidates by their file name, and then by their path. */
  #byName: Map<string, Map<string, MapCandidate>> | undefined;

  constructor(paths: readonly string[]) {
    for (const path of paths) {
      if (isFolder('maps', path)) this.#folders.push(resolve(path));
      else this.#files.push(resolve(path));
    }
  }

  /**
   * The generated file whose path has the longest ending in common with a script's name. For
   * `https://x.test/admin/app.js`, `dist/admin/app.js` wins over `dist/shop/app.js`. A tie gives a
   * reason in place of the map.
   */
  find(name: string): GeneratedFile | undefined {
    const parts = pathParts(name);
    const scored = this.#candidates(parts.at(-1) ?? '')
      .map((candidate) => ({
        ...candidate,
        score: sharedSuffixLength(parts, pathParts(candidate.path)),
      }))
      .filter(({ score }) => score >= minimumSharedParts(parts));
    const top = Math.max(...scored.map(({ score }) => score));
    const [best, ...tied] = scored.filter(({ score }) => score === top);
    if (!best) return undefined;
    if (tied.length > 0) {
      const paths = [best, ...tied]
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
    this.#byName ??= this.#list();
    const listed = [...(this.#byName.get(name)?.values() ?? [])].filter(hasMap);
    if (listed.length > 0) return listed;
    // A map that was saved under another name still says which file it is for.
    return this.#files.flatMap((mapFile) => {
      const text = hasSourceExtension(mapFile) ? undefined : readSource(mapFile);
      const map = text && mapInFile(text);
      const isFor = map && !isUnknown(map) && generatedNames(map).includes(name);
      return isFor ? [{ path: join(mapFile, '..', name), mapFile }] : [];
    });
  }

  #list(): Map<string, Map<string, MapCandidate>> {
    const byName = new Map<string, Map<string, MapCandidate>>();
    const add = (file: string, isNamed: boolean): void => {
      const path = file.replace(/\.map$/, '');
      if (!hasSourceExtension(path) && path === file) return;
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
      const cause = `${root} holds more than ${MAXIMUM_LISTED_FILES} files`;
      throw new WhereamiError('INVALID_OPTION', cause, "Give maps the build's own folder");
    }
  }
  return files;
}
