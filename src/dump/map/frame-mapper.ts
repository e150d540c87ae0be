// Maps a frame of a dump to its original: finds the script's source map, and follows it.
import { isAbsolute, resolve } from 'node:path';
import { methodPositionBefore } from '../../callsite/refine.js';
import { BoundedCache, memoize } from '../../shared/cache.js';
import { isUnknown, type Unknown, WhereamiError } from '../../shared/errors.js';
import { checkOptions, type OptionRules, TEXT } from '../../shared/options.js';
import { offsetAt, type Position, type SourceText } from '../../shared/position.js';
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
import type { Trace } from '../trace.js';
import { checkOrigin } from './fetch.js';
import { fitOf, isBeyondMap } from './frame-fit.js';
import {
  findUnderRoot,
  type GeneratedFile,
  isFolder,
  loadGeneratedFile,
  readSourceFile,
} from './local-files.js';
import type { Fit } from './mapping-evidence.js';
import {
  ANOTHER_BUILD,
  type Resolution,
  type ResolvedTrace,
  resolveInSource,
  resolveWithoutMap,
  withWarning,
} from './resolution.js';
import { ScriptFinder } from './script-finder.js';
import { isLibraryName, isRuntimeName, pathParts } from './script-names.js';
import { weighTogether } from './trace-fit.js';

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
const CACHED_RESOLUTIONS = 50_000;
/** Such a frame has the name of its source, but a position in the compiled text. */
const COMPILED_IN_MEMORY =
  "it is in code that webpack's dev build runs with eval; take the trace from a production build with source maps";
const OUTSIDE_MAP =
  'the position is not in its source map, which may be from another build; pass the maps of the build that wrote this dump';
const CONTRADICTED =
  'the source map that was found is for another script or another build; pass the maps of the build that wrote this dump with --maps';

export class FrameMapper {
  readonly #scripts: ScriptFinder;
  readonly #root: string | undefined;
  readonly #resolutions = new BoundedCache<string, Resolution>(CACHED_RESOLUTIONS);
  readonly #sources = memoize((_map: SourceMap) => new Map<number, OriginalFile>());

  constructor(options: SymbolicateOptions) {
    const { maps = [], root, fetch } = checkOptions('symbolicate', options, SYMBOLICATE_RULES);
    if (root !== undefined && !isFolder('root', root)) {
      throw new WhereamiError(
        'INVALID_OPTION',
        `The root ${root} is a file`,
        "Give the project's folder",
      );
    }
    this.#root = root && resolve(root);
    this.#scripts = new ScriptFinder([maps].flat(), this.#root, fetch && checkOrigin(fetch));
  }

  /** Downloads the maps of these frames if `fetch` allows it, so that `resolve` can be synchronous. */
  prefetch(frames: readonly TextFrame[]): Promise<void> {
    return this.#scripts.prefetch(frames);
  }

  /** Like `resolve` for each frame, but the frames of one script also vouch for or against each other. */
  resolveTrace({ frames, cause, errors, ...rest }: Trace<TextFrame>): ResolvedTrace {
    return {
      ...rest,
      frames: weighTogether(frames.map((generated) => ({ ...this.resolve(generated), generated }))),
      ...(cause && { cause: this.resolveTrace(cause) }),
      ...(errors && { errors: errors.map((member) => this.resolveTrace(member)) }),
    };
  }

  resolve(frame: TextFrame): Resolution {
    const { file, line, column, zeroBased } = frame;
    if (file === null ? !line || frame.evaluated : isRuntimeName(file)) {
      return {
        original: null,
        reason: 'it is part of the runtime, and has no source',
        external: 'runtime',
      };
    }
    const key = `${line}:${column}:${zeroBased}:${frame.function}\n${file}`;
    const known = this.#resolutions.get(key);
    if (known) return known;
    const found = this.#lookUp(
      frame,
      line,
      column === null ? null : column + Number(zeroBased === true),
    );
    return this.#resolutions.set(
      key,
      isLibraryName(found.original?.file ?? file ?? '') ? { ...found, external: 'library' } : found,
    );
  }

  #lookUp(frame: TextFrame, line: number | null, column: number | null): Resolution {
    const unmapped = (reason: string): Resolution => ({ original: null, reason });
    if (!line) return unmapped('the dump gives no line for it');
    const { script, map, sharedParts } = this.#scripts.find(frame.file);
    // A file of that name is what webpack compiled, so only a map that fits can place the frame.
    if (frame.file?.startsWith('webpack-internal:') && (!map || isUnknown(map)))
      return unmapped(COMPILED_IN_MEMORY);
    if (!map) return resolveWithoutMap(script!, line, column);
    if (isUnknown(map)) return unmapped(withRemedy(map));
    if (column === null)
      return unmapped(
        'the dump gives no column, which a source map needs; log the whole error.stack',
      );
    const position = { line, column };
    const mapping = mappingAt(map, position);
    const matched = (found: Resolution, fit: Fit): Resolution => ({
      ...found,
      match: { fit, map: map.base, sharedParts },
    });
    if (!mapping || isBeyondMap(script, position, mapping)) {
      // A bundler's own code has no mapping, so only a position past the end speaks against the map.
      const isPastEnd = mapping ?? (script && offsetAt(script, position) === undefined);
      const outside = unmapped(invalidMapNote(map) ?? OUTSIDE_MAP);
      return matched(outside, isPastEnd ? 'contradicted' : 'unknown');
    }
    const method = this.#methodAt(map, position);
    const fit = fitOf({
      // An evaluated frame has the name of the evaluated function, and the place of its creator.
      functionName: frame.evaluated ? null : frame.function,
      fileName: sharedParts === 0 ? undefined : pathParts(frame.file!).at(-1),
      position,
      script,
      map,
      mapping,
      source: this.#sourceOf(map, mapping.source).script,
      isAtMethod: method !== undefined,
    });
    if (fit === 'contradicted') return matched(unmapped(invalidMapNote(map) ?? CONTRADICTED), fit);
    const found = method ?? this.#follow(map, mapping, 1);
    const isDoubted = fit === 'misfit' || fit === 'misnamed';
    return matched(isDoubted ? withWarning(found, ANOTHER_BUILD) : found, fit);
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
}

/** What to tell the user if a map breaks the standard, or `undefined` if it is valid. */
function invalidMapNote(map: SourceMap): string | undefined {
  const violation = specViolationOf(map);
  return violation && withRemedy({ reason: `its source map is invalid: ${violation}` });
}

function withRemedy({ reason }: Unknown): string {
  return reason.includes('--maps')
    ? reason
    : `${reason}; build it again, or pass a good one with --maps`;
}
