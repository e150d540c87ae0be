// Maps a frame of a dump to its original: finds the script's source map, and follows it.
import { isAbsolute, resolve } from 'node:path';
import { methodPositionBefore } from '../../callsite/refine.js';
import { BoundedCache, memoize } from '../../shared/cache.js';
import { isUnknown, type Unknown, WhereamiError } from '../../shared/errors.js';
import { checkOptions, type OptionRules, TEXT } from '../../shared/options.js';
import type { Position, SourceText } from '../../shared/position.js';
import { mapLinkOf } from '../../source/map-link.js';
import { MAXIMUM_CHAIN, resolveSource } from '../../source/originals.js';
import {
  type Mapping,
  mappingAt,
  nextSegmentColumn,
  type SourceMap,
  sourceOf,
} from '../../source/source-map.js';
import { specViolationOf } from '../../source/validate.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import type { SymbolicateOptions } from '../options.js';
import { checkOrigin, fetchGeneratedFile, isAtOrigin } from './fetch.js';
import {
  findUnderRoot,
  type GeneratedFile,
  isFolder,
  loadGeneratedFile,
  readSourceFile,
} from './local-files.js';
import { ANOTHER_BUILD, isBeyondMap, looksMismatched } from './mismatch.js';
import {
  isOutsideAnyCall,
  type Resolution,
  resolveInSource,
  resolveWithoutMap,
} from './resolution.js';
import { isLibraryName, isRuntimeName, localPaths, pathParts } from './script-names.js';
import { SourceMapIndex } from './source-map-index.js';

/** One source of a map. It has a map of its own if it was generated too, as by tsc before a minifier. */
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
/** Such a frame has the name of its source, but a position in the compiled text. */
const COMPILED_IN_MEMORY =
  "it is in code that webpack's dev build runs with eval; take the trace from a production build with source maps";
const OUTSIDE_MAP =
  'the position is not in its source map, which may be from another build; pass the maps of the build that wrote this dump';

export class FrameMapper {
  readonly #mapIndex: SourceMapIndex;
  readonly #root: string | undefined;
  readonly #origin: string | undefined;
  readonly #generatedFiles = new BoundedCache<string, GeneratedFile>(CACHED_SCRIPTS);
  readonly #fetched = new BoundedCache<string, true>(CACHED_SCRIPTS);
  readonly #resolutions = new BoundedCache<string, Resolution>(CACHED_RESOLUTIONS);
  readonly #sources = memoize((_map: SourceMap) => new Map<number, OriginalFile>());

  constructor(options: SymbolicateOptions) {
    const { maps = [], root, fetch } = checkOptions('symbolicate', options, SYMBOLICATE_RULES);
    this.#mapIndex = new SourceMapIndex([maps].flat());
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

  /** Downloads the maps of these frames if `fetch` allows it, so that `resolve` can be synchronous. */
  async prefetch(frames: readonly TextFrame[]): Promise<void> {
    const origin = this.#origin;
    if (origin === undefined) return;
    for (const { file } of frames) {
      if (file === null || this.#fetched.get(file) || !isAtOrigin(file, origin)) continue;
      this.#fetched.set(file, true);
      if (!this.#generatedFileOf(file).map)
        this.#generatedFiles.set(file, await fetchGeneratedFile(file, origin));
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
    const known = this.#resolutions.get(key);
    if (known) return known;
    const found = this.#lookUp(
      file,
      line,
      column === null ? null : column + Number(zeroBased === true),
    );
    return this.#resolutions.set(
      key,
      isLibraryName(found.original?.file ?? file) ? { ...found, external: 'library' } : found,
    );
  }

  #lookUp(name: string, line: number | null, column: number | null): Resolution {
    const unmapped = (reason: string): Resolution => ({ original: null, reason });
    if (!line) return unmapped('the dump gives no line for it');
    if (name.startsWith('webpack-internal:')) return unmapped(COMPILED_IN_MEMORY);
    const { script, map } = this.#generatedFileOf(name);
    if (map && isUnknown(map)) return unmapped(withRemedy(map));
    if (!map) return script ? resolveWithoutMap(script, line, column) : unmapped(NO_MAP);
    if (column === null)
      return unmapped(
        'the dump gives no column, which a source map needs; log the whole error.stack',
      );
    const position = { line, column };
    const mapping = mappingAt(map, position);
    if (!mapping || isBeyondMap(script, position, mapping))
      return unmapped(invalidMapNote(map) ?? OUTSIDE_MAP);
    const found = this.#methodAt(map, position) ?? this.#follow(map, mapping, 1);
    // With the right map, a frame falls between two segments only at the parenthesis of a call.
    const isBetweenSegments = mapping.generatedColumn !== column && !mapping.isLineOnly;
    const isSuspect =
      (!script && isBetweenSegments && isOutsideAnyCall(found)) ||
      looksMismatched(script, map, position, pathParts(name).at(-1) ?? '');
    return isSuspect ? withWarning(found, ANOTHER_BUILD) : found;
  }

  /**
   * Some maps have no segment for a method's name. For a frame at `push` in `a.push(b)`, this maps
   * the next segment, `b`, and steps back from there to the name in the original.
   */
  #methodAt(map: SourceMap, { line, column }: Position): Resolution | undefined {
    const next = nextSegmentColumn(map, { line, column });
    const mapping = next === undefined ? undefined : mappingAt(map, { line, column: next });
    if (!mapping || mapping.isLineOnly) return undefined;
    const argument = this.#follow(map, mapping, 1);
    const { source, original } = argument;
    const name = source && methodPositionBefore(source, original as Position, next! - column);
    return (
      name && {
        ...argument,
        ...resolveInSource({ file: original!.file, script: source }, name, false),
      }
    );
  }

  /** Follows a mapping to its source, and on through that source's own map if it has one. */
  #follow(map: SourceMap, mapping: Mapping, depth: number): Resolution {
    const source = this.#sourceOf(map, mapping.source);
    const inner = source.map;
    const canFollow = inner && !isUnknown(inner) && inner !== map && depth < MAXIMUM_CHAIN;
    const next = canFollow && mappingAt(inner, mapping.position);
    const found = next
      ? this.#follow(
          inner,
          { ...next, isLineOnly: next.isLineOnly || mapping.isLineOnly },
          depth + 1,
        )
      : resolveInSource(source, mapping.position, mapping.isLineOnly);
    const checked = withWarning(found, invalidMapNote(map));
    return source.ignored ? { ...checked, external: 'library' } : checked;
  }

  #sourceOf(map: SourceMap, index: number): OriginalFile {
    const known = this.#sources(map).get(index);
    if (known) return known;
    const { name, ignored } = sourceOf(map, index);
    const { file, embedded } = resolveSource({ map, source: index });
    const underRoot = (): SourceText | undefined =>
      this.#root === undefined ? undefined : findUnderRoot(this.#root, name);
    const isLocal = !/^https?:/.test(map.base) && isAbsolute(file);
    const script = embedded ?? (isLocal ? readSourceFile(file) : undefined) ?? underRoot();
    // Only JavaScript can be an intermediate file. If the embedded copy links to no map, it is the
    // original, whatever map lies beside the file on disk.
    const mayBeGenerated =
      isLocal && /\.[cm]?js$/.test(file) && (!embedded || mapLinkOf(embedded) !== undefined);
    const inner = mayBeGenerated ? loadGeneratedFile(script?.file ?? file, script).map : undefined;
    const source = {
      file: name === '' ? null : (script?.file ?? file),
      ignored,
      script,
      map: inner,
    };
    this.#sources(map).set(index, source);
    return source;
  }

  #generatedFileOf(name: string): GeneratedFile {
    return (
      this.#generatedFiles.get(name) ??
      this.#generatedFiles.set(name, this.#findGeneratedFile(name))
    );
  }

  #findGeneratedFile(name: string): GeneratedFile {
    const local = localPaths(name)
      .map((path) => loadGeneratedFile(path))
      .find(({ script, map }) => script ?? map);
    if (local?.map && !isUnknown(local.map)) return local;
    const indexed = this.#mapIndex.find(name);
    if (indexed) return { script: local?.script ?? indexed.script, map: indexed.map };
    if (local) return local;
    const rooted = this.#root === undefined ? undefined : findUnderRoot(this.#root, name);
    return rooted ? loadGeneratedFile(rooted.file, rooted) : { script: undefined, map: undefined };
  }
}

/** What to tell the user if a map breaks the standard, or `undefined` if it is valid. */
function invalidMapNote(map: SourceMap): string | undefined {
  const violation = specViolationOf(map);
  return violation && withRemedy({ reason: `its source map is invalid: ${violation}` });
}

/** Adds a warning, if there is one, to any that the frame has already. */
function withWarning(found: Resolution, warning: string | undefined): Resolution {
  if (warning === undefined) return found;
  return { ...found, warning: found.warning ? `${found.warning}; also, ${warning}` : warning };
}

function withRemedy({ reason }: Unknown): string {
  return reason.includes('--maps')
    ? reason
    : `${reason}; build it again, or pass a good one with --maps`;
}
