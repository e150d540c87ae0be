// From a frame in a dump to its original.
import { resolve } from 'node:path';
import { methodBefore } from '../callsite/refine.js';
import { BoundedCache, memoize } from '../shared/cache.js';
import { isUnknown, type Unknown, WhereamiError } from '../shared/errors.js';
import { checkOptions, type OptionRules, TEXT } from '../shared/options.js';
import type { Position, SourceText } from '../shared/position.js';
import { mapLinkOf } from '../source/map-link.js';
import { entryOf, MAXIMUM_CHAIN } from '../source/originals.js';
import {
  type Mapping,
  mappingAt,
  nextEntryColumn,
  type SourceMap,
  sourceOf,
} from '../source/source-map.js';
import type { TextFrame } from '../stack/parse-frame.js';
import { checkOrigin, fetchBuild, isAtOrigin } from './fetch.js';
import { ANOTHER_BUILD, isBeyondMap, looksMismatched } from './mismatch.js';
import type { SymbolicateOptions } from './options.js';
import { asItsOwnOriginal, describe, isOffAnyCall, type Resolution } from './resolution.js';
import { isLibraryName, isRuntimeName, localPaths, segmentsOf } from './script-names.js';
import { type Build, buildAt, findUnder, isFolder, MapShelf, readCode } from './shelf.js';

/** One source of one map, and the build that it is in turn, if it has a map too. */
interface Source extends Build {
  readonly file: string | null;
  readonly ignored: boolean;
}

const RULES: OptionRules = {
  maps: [(value) => [value].flat().every(TEXT[0]), 'a path or an array of paths'],
  root: TEXT,
  fetch: TEXT,
};
const CACHED_BUILDS = 2000;
const CACHED_PLACES = 50_000;
const NO_MAP =
  'no source map was found for it; pass its folder with --maps, or its sources with --root';
const OUTSIDE =
  'the position is not in its source map, which may be from another build; pass the maps of the build that wrote this dump';

export class Mapper {
  readonly #shelf: MapShelf;
  readonly #root: string | undefined;
  readonly #origin: string | undefined;
  readonly #builds = new BoundedCache<string, Build>(CACHED_BUILDS);
  readonly #fetched = new BoundedCache<string, true>(CACHED_BUILDS);
  readonly #places = new BoundedCache<string, Resolution>(CACHED_PLACES);
  readonly #sources = memoize((_map: SourceMap) => new Map<number, Source>());

  constructor(options: SymbolicateOptions) {
    const { maps = [], root, fetch } = checkOptions('symbolicate', options, RULES);
    this.#shelf = new MapShelf([maps].flat());
    if (root !== undefined && !isFolder('root', root)) {
      throw new WhereamiError(
        'INVALID_OPTION',
        `The root ${root} is a file`,
        "Give the project's folder",
      );
    }
    this.#root = root && resolve(root);
    this.#origin = fetch && checkOrigin(fetch);
  }

  /** Fetches what these frames need, where that is allowed. `resolve` then has it. */
  async prepare(frames: readonly TextFrame[]): Promise<void> {
    const origin = this.#origin;
    if (origin === undefined) return;
    for (const { file } of frames) {
      if (file === null || this.#fetched.get(file) || !isAtOrigin(file, origin)) continue;
      this.#fetched.set(file, true);
      if (!this.#buildOf(file).map) this.#builds.set(file, await fetchBuild(file, origin));
    }
  }

  resolve({ file, line, column, zeroBased }: TextFrame): Resolution {
    if (file === null || isRuntimeName(file)) {
      return {
        original: null,
        reason: 'it is part of the runtime, and has no source',
        foreign: 'runtime',
      };
    }
    const key = `${line}:${column}:${zeroBased}:${file}`;
    const known = this.#places.get(key);
    if (known) return known;
    const found = this.#lookUp(
      file,
      line,
      column === null ? null : column + Number(zeroBased === true),
    );
    return this.#places.set(
      key,
      isLibraryName(found.original?.file ?? file) ? { ...found, foreign: 'library' } : found,
    );
  }

  #lookUp(name: string, line: number | null, column: number | null): Resolution {
    const unmapped = (reason: string): Resolution => ({ original: null, reason });
    if (!line) return unmapped('the dump gives no line for it');
    const { script, map } = this.#buildOf(name);
    if (map && isUnknown(map)) return unmapped(withRemedy(map));
    if (!map) return script ? asItsOwnOriginal(script, line, column) : unmapped(NO_MAP);
    if (column === null)
      return unmapped(
        'the dump gives no column, which a source map needs; log the whole error.stack',
      );
    const position = { line, column };
    const mapping = mappingAt(map, position);
    if (!mapping || isBeyondMap(script, position, mapping)) return unmapped(OUTSIDE);
    const found = this.#methodAt(map, position) ?? this.#follow(map, mapping, 1);
    const isOff =
      !script && mapping.generatedColumn !== column && !mapping.coarse && isOffAnyCall(found);
    const isSuspect =
      isOff || looksMismatched(script, map, position, segmentsOf(name).at(-1) ?? '');
    return isSuspect && found.original ? { ...found, warning: ANOTHER_BUILD } : found;
  }

  /** The method whose name stands at a position that has no entry, told by the entry after it. */
  #methodAt(map: SourceMap, { line, column }: Position): Resolution | undefined {
    const next = nextEntryColumn(map, { line, column });
    const mapping = next === undefined ? undefined : mappingAt(map, { line, column: next });
    if (!mapping || mapping.coarse) return undefined;
    const argument = this.#follow(map, mapping, 1);
    const { source, original } = argument;
    const name = source && methodBefore(source, original as Position, next! - column);
    return (
      name && { ...argument, ...describe({ file: original!.file, script: source }, name, false) }
    );
  }

  #follow(map: SourceMap, mapping: Mapping, depth: number): Resolution {
    const source = this.#sourceOf(map, mapping.source);
    const inner =
      source.map && !isUnknown(source.map) && source.map !== map && depth < MAXIMUM_CHAIN
        ? source.map
        : undefined;
    const next = inner && mappingAt(inner, mapping.position);
    const found = next
      ? this.#follow(inner, { ...next, coarse: next.coarse || mapping.coarse }, depth + 1)
      : describe(source, mapping.position, mapping.coarse);
    return source.ignored ? { ...found, foreign: 'library' } : found;
  }

  #sourceOf(map: SourceMap, index: number): Source {
    const known = this.#sources(map).get(index);
    if (known) return known;
    const { name, ignored } = sourceOf(map, index);
    const { file, embedded } = entryOf({ map, source: index });
    const underRoot = (): SourceText | undefined =>
      this.#root === undefined ? undefined : findUnder(this.#root, name);
    const isLocal = !/^https?:/.test(map.base);
    const script = embedded ?? (isLocal ? readCode(file) : undefined) ?? underRoot();
    // Only JavaScript is ever a step on the way, and a copy of it that names no map was its end.
    const mayGoOn =
      isLocal && /\.[cm]?js$/.test(file) && (!embedded || mapLinkOf(embedded) !== undefined);
    const inner = mayGoOn ? buildAt(script?.file ?? file, script).map : undefined;
    const source = {
      file: name === '' ? null : (script?.file ?? file),
      ignored,
      script,
      map: inner,
    };
    this.#sources(map).set(index, source);
    return source;
  }

  #buildOf(name: string): Build {
    return this.#builds.get(name) ?? this.#builds.set(name, this.#findBuild(name));
  }

  #findBuild(name: string): Build {
    const local = localPaths(name)
      .map((path) => buildAt(path))
      .find(({ script, map }) => script ?? map);
    if (local?.map && !isUnknown(local.map)) return local;
    const shelved = this.#shelf.find(name);
    if (shelved) return { script: local?.script ?? shelved.script, map: shelved.map };
    const rooted = local || this.#root === undefined ? undefined : findUnder(this.#root, name);
    return local ?? (rooted ? buildAt(rooted.file, rooted) : { script: undefined, map: undefined });
  }
}

function withRemedy({ reason }: Unknown): string {
  return reason.includes('--maps')
    ? reason
    : `${reason}; build it again, or pass a good one with --maps`;
}
