// Finds the text and the source map of a script that a dump names, or says why there is no map.
import { BoundedCache } from '../../shared/cache.js';
import { displayPath } from '../../print/paths.js';
import { isUnknown } from '../../shared/errors.js';
import { debugIdOf, haveDifferentDebugIds } from '../../source/mismatch.js';
import { resolveSource } from '../../source/originals.js';
import { sourceCount, type SourceMap, sourceNameOf } from '../../source/source-map.js';
import { fetchGeneratedFile, isAtOrigin } from './fetch.js';
import {
  findUnderRoot,
  type GeneratedFile,
  loadGeneratedFile,
  readSourceFile,
  usableMap,
} from './local-files.js';
import {
  isDevServerName,
  isHiddenName,
  localPaths,
  pathParts,
  sharedSuffixLength,
} from './script-names.js';
import { type IndexedFile, SourceMapIndex } from './source-map-index.js';

/** With a script and no map, the script is its own original. */
export interface FoundScript extends GeneratedFile {
  /** Set if only a likeness of names led to the map: how many trailing parts the paths share. */
  readonly sharedParts?: number;
}

const CACHED_SCRIPTS = 2000;
const OTHER_DEBUG_ID =
  'its source map has another debug id, and so is from another build; pass the maps of the build that wrote this dump with --maps';

export class ScriptFinder {
  readonly #index: SourceMapIndex;
  readonly #root: string | undefined;
  readonly #origin: string | undefined;
  readonly #found = new BoundedCache<string | null, FoundScript>(CACHED_SCRIPTS);
  readonly #fetched = new BoundedCache<string, FoundScript>(CACHED_SCRIPTS);
  /** The scripts of the latest `prefetch`, which must all stay, however many there are. */
  #prefetched = new Map<string | null, FoundScript>();

  constructor(maps: readonly string[], root: string | undefined, origin: string | undefined) {
    this.#index = new SourceMapIndex(maps);
    this.#root = root;
    this.#origin = origin;
  }

  async prefetch(frames: readonly { readonly file: string | null }[]): Promise<void> {
    const origin = this.#origin;
    if (origin === undefined) return;
    const scripts = new Map<string | null, FoundScript>();
    for (const name of new Set(frames.map(({ file }) => file))) {
      if (name === null || !isAtOrigin(name, origin)) continue;
      const known = this.#fetched.get(name) ?? this.#findOnDisk(name);
      const isSettled = known === this.#fetched.get(name) || usableMap(known);
      scripts.set(
        name,
        isSettled ? known : this.#fetched.set(name, await fetchGeneratedFile(name, origin)),
      );
    }
    this.#prefetched = scripts;
  }

  find(name: string | null): FoundScript {
    return this.#prefetched.get(name) ?? this.#findOnDisk(name);
  }

  #findOnDisk(name: string | null): FoundScript {
    const known = this.#found.get(name);
    if (known) return known;
    const found = name === null || isHiddenName(name) ? this.#forHiddenName() : this.#search(name);
    return this.#found.set(name, isContradicted(found) ? withoutMap(OTHER_DEBUG_ID) : found);
  }

  #forHiddenName(): FoundScript {
    const named = this.#index.onlyNamedFile();
    if (named?.map) return { ...named, sharedParts: 0 };
    return withoutMap("the dump hides the script's name; name its one map file with --maps");
  }

  #search(name: string): FoundScript {
    const local = localPaths(name)
      .map((path) => loadGeneratedFile(path))
      .find(({ script, map }) => script ?? map);
    if (local && usableMap(local) && !isContradicted(local)) return local;
    const indexed = this.#index.find(name, local?.script);
    const source = indexed && ownSourceNamed(name, indexed);
    if (indexed && !source) return this.#explainMissingLink(name, indexed);
    const found = local ?? (source?.script ? source : this.#underRoot(name));
    if (found?.map) return this.#explainMissingLink(name, found);
    if (isDevServerName(name)) {
      return withoutMap(
        `its position is in text that a dev server has transformed; while the server runs, pass --fetch ${new URL(name).origin}, or pass a build's maps with --maps`,
      );
    }
    if (found) return found;
    if (source) return withoutMap('it is mapped already; pass the project with --root to see it');
    return withoutMap(this.#notFoundReason(name));
  }

  #underRoot(name: string): FoundScript | undefined {
    const script = this.#root === undefined ? undefined : findUnderRoot(this.#root, name);
    if (!script) return undefined;
    const sharedParts = sharedSuffixLength(pathParts(name), pathParts(script.file));
    const found = loadGeneratedFile(script.file, script);
    const indexed = usableMap(found) ? undefined : this.#index.find(name, script);
    const isIdentified = debugIdOf(script) !== undefined && usableMap(indexed);
    if (isIdentified) return indexed;
    return ownSourceNamed(name, { ...found, sharedParts }) ?? { ...found, sharedParts };
  }

  /** Adds to "its source map is missing" where else that map was sought. */
  #explainMissingLink(name: string, found: FoundScript): FoundScript {
    const { script, map } = found;
    const places = script && map && isUnknown(map) && this.#index.describe();
    if (!places || !map.reason.includes(' is missing;')) return found;
    const id = debugIdOf(script);
    const sought = id === undefined ? `for ${pathParts(name).at(-1)}` : `with the debug id ${id}`;
    return withoutMap(
      `${map.reason.split('; ')[0]}, and there is none ${sought} in ${places}; pass the folder that holds it with --maps`,
    );
  }

  #notFoundReason(name: string): string {
    const places = this.#index.describe();
    const file = pathParts(name).at(-1) ?? name;
    const searches = [
      places && `no ${file}.map in ${places}`,
      this.#root && `no ${file} under ${displayPath(this.#root) || '.'}`,
    ].filter(Boolean);
    const remedies = [
      this.#index.onlyNamedFile() && `rename that map to ${file}.map if it is this script's`,
      places ? "pass its build's folder with --maps" : 'pass its folder with --maps',
      !this.#root && 'its sources with --root',
      /^https?:/.test(name) && URL.canParse(name) && `try --fetch ${new URL(name).origin}`,
    ].filter(Boolean);
    const detail = searches.length > 0 ? `: there is ${searches.join(', and ')}` : '';
    return `no source map was found for it${detail}; ${remedies.join(', or ')}`;
  }
}

function withoutMap(reason: string): FoundScript {
  return { script: undefined, map: { reason } };
}

function isContradicted(found: GeneratedFile): boolean {
  const map = usableMap(found);
  return Boolean(map && found.script && haveDifferentDebugIds(map, found.script));
}

/**
 * The map's own source, if a name is more like that than like the map's script. In a trace that is
 * mapped already, `/ci/src/app.js` means the source `src/app.js`, and not the script `dist/app.js`.
 */
function ownSourceNamed(name: string, found: IndexedFile): GeneratedFile | undefined {
  const map: SourceMap | undefined = usableMap(found);
  if (!map) return undefined;
  const parts = pathParts(name);
  let best: { file: string; embedded: GeneratedFile['script'] } | undefined;
  let mostShared = found.sharedParts;
  for (let source = 0; source < sourceCount(map); source++) {
    if (pathParts(sourceNameOf(map, source)).at(-1) !== parts.at(-1)) continue;
    const resolved = resolveSource({ map, source });
    const shared = sharedSuffixLength(parts, pathParts(resolved.file));
    if (shared > mostShared) [best, mostShared] = [resolved, shared];
  }
  return best && { script: best.embedded ?? readSourceFile(best.file), map: undefined };
}
