// From a frame in a dump to its original.
import { resolve } from 'node:path';
import { methodBefore } from '../../callsite/refine.js';
import { BoundedCache, memoize } from '../../shared/cache.js';
import { isUnknown, type Unknown, WhereamiError } from '../../shared/errors.js';
import { checkOptions, type OptionRules, TEXT } from '../../shared/options.js';
import type { Position, SourceText } from '../../shared/position.js';
import { mapLinkOf } from '../../source/map-link.js';
import { resolveSource, MAXIMUM_CHAIN } from '../../source/originals.js';
import {
  type Mapping,
  mappingAt,
  nextEntryColumn,
  type SourceMap,
  sourceOf,
} from '../../source/source-map.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { checkOrigin, fetchGeneratedFile, isAtOrigin } from './fetch.js';
import { ANOTHER_BUILD, isBeyondMap, looksMismatched } from './mismatch.js';
import type { SymbolicateOptions } from '../options.js';
import {
  resolveWithoutMap,
  resolveInSource,
  isOutsideAnyCall,
  type Resolution,
} from './resolution.js';
import { isLibraryName, isRuntimeName, localPaths, pathParts } from './script-names.js';
import {
  type GeneratedFile,
  loadGeneratedFile,
  findUnderRoot,
  isFolder,
  SourceMapIndex,
  readSourceFile,
} from './source-map-index.js';

/** One source of one map, and the build that it is in turn, if it has a map too. */
interface OriginalFile extends GeneratedFile {
  readonly file: string | null;
  readonly ignored: boolean;
}

const SYMBOLICATE_RULES: OptionRules = {
  maps: [(value) => [value].flat().every(TEXT[0]), 'a path or an array of paths'],
  root: TEXT,
  fetch: TEXT,
};
const CACHED_SCRIPTS = 2000;
const CACHED_RESOLUTIONS = 50_000;
const NO_MAP =
  'no source map was found for it; pass its folder with --maps, or its sources with --root';
const OUTSIDE_MAP =
  'the position is not in its source map, which may be from another build; pass the maps of the build that wrote this dump';

export class FrameMapper {
  readonly #shelf: SourceMapIndex;
  readonly #root: string | undefined;
  readonly #origin: string | undefined;
  readonly #builds = new BoundedCache<string, GeneratedFile>(CACHED_SCRIPTS);
  readonly #fetched = new BoundedCache<string, true>(CACHED_SCRIPTS);
  readonly #places = new BoundedCache<string, Resolution>(CACHED_RESOLUTIONS);
  readonly #sources = memoize((_map: SourceMap) => new Map<number, OriginalFile>());

  constructor(options: SymbolicateOptions) {
    const { maps = [], root, fetch } = checkOptions('symbolicate', options, SYMBOLICATE_RULES);
    this.#shelf = new SourceMapIndex([maps].flat());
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
  async prefetch(frames: readonly TextFrame[]): Promise<void> {
    const origin = this.#origin;
    if (origin === undefined) return;
    for (const { file } of frames) {
      if (file === null || this.#fetched.get(file) || !isAtOrigin(file, origin)) continue;
      this.#fetched.set(file, true);
      if (!this.#buildOf(file).map) this.#builds.set(file, await fetchGeneratedFile(file, origin));
    }
  }

  resolve({ file, line, column, zeroBased }: TextFrame): Resolution {
    if (file === null || isRuntimeName(file)) {
      return {
        original: null,
        reason: 'it is part of the runtime, and has no source',
        external: 'runtime',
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
      isLibraryName(found.original?.file ?? file) ? { ...found, external: 'library' } : found,
    );
  }

  #lookUp(name: string, line: number | null, column: number | null): Resolution {
    const unmapped = (reason: string): Resolution => ({ original: null, reason });
    if (!line) return unmapped('the dump gives no line for it');
    const { script, map } = this.#buildOf(name);
    if (map && isUnknown(map)) return unmapped(withRemedy(map));
    if (!map) return script ? resolveWithoutMap(script, line, column) : unmapped(NO_MAP);
    if (column === null)
      return unmapped(
        'the dump gives no column, which a source map needs; log the whole error.stack',
      );
    const position = { line, column };
    const mapping = mappingAt(map, position);
    if (!mapping || isBeyondMap(script, position, mapping)) return unmapped(OUTSIDE_MAP);
    const found = this.#methodAt(map, position) ?? this.#follow(map, mapping, 1);
    const isOff =
      !script && mapping.generatedColumn !== column && !mapping.coarse && isOutsideAnyCall(found);
    const isSuspect = isOff || looksMismatched(script, map, position, pathParts(name).at(-1) ?? '');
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
      name && {
        ...argument,
        ...resolveInSource({ file: original!.file, script: source }, name, false),
      }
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
      : resolveInSource(source, mapping.position, mapping.coarse);
    return source.ignored ? { ...found, external: 'library' } : found;
  }

  #sourceOf(map: SourceMap, index: number): OriginalFile {
    const known = this.#sources(map).get(index);
    if (known) return known;
    const { name, ignored } = sourceOf(map, index);
    const { file, embedded } = resolveSource({ map, source: index });
    const underRoot = (): SourceText | undefined =>
      this.#root === undefined ? undefined : findUnderRoot(this.#root, name);
    const isLocal = !/^https?:/.test(map.base);
    const script = embedded ?? (isLocal ? readSourceFile(file) : undefined) ?? underRoot();
    // Only JavaScript is ever a step on the way, and a copy of it that names no map was its end.
    const mayGoOn =
      isLocal && /\.[cm]?js$/.test(file) && (!embedded || mapLinkOf(embedded) !== undefined);
    const inner = mayGoOn ? loadGeneratedFile(script?.file ?? file, script).map : undefined;
    const source = {
      file: name === '' ? null : (script?.file ?? file),
      ignored,
      script,
      map: inner,
    };
    this.#sources(map).set(index, source);
    return source;
  }

  #buildOf(name: string): GeneratedFile {
    return this.#builds.get(name) ?? this.#builds.set(name, this.#findBuild(name));
  }

  #findBuild(name: string): GeneratedFile {
    const local = localPaths(name)
      .map((path) => loadGeneratedFile(path))
      .find(({ script, map }) => script ?? map);
    if (local?.map && !isUnknown(local.map)) return local;
    const shelved = this.#shelf.find(name);
    if (shelved) return { script: local?.script ?? shelved.script, map: shelved.map };
    const rooted = local || this.#root === undefined ? undefined : findUnderRoot(this.#root, name);
    return (
      local ??
      (rooted ? loadGeneratedFile(rooted.file, rooted) : { script: undefined, map: undefined })
    );
  }
}

function withRemedy({ reason }: Unknown): string {
  return reason.includes('--maps')
    ? reason
    : `${reason}; build it again, or pass a good one with --maps`;
}
