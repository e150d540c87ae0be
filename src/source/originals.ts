// Follows a chain of source maps from running code to the file that a person wrote.
import { isAbsolute } from 'node:path';
import { attempt, type Attempt, isCurrent } from '../shared/attempt.js';
import { memoize } from '../shared/cache.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import type { Position, SourceText } from '../shared/position.js';
import { findBundlerSource } from './bundler-sources.js';
import { readSource, sourceText } from './files.js';
import { linkedMap, mapLinkOf } from './map-link.js';
import {
  generatedRanges,
  mappingAt,
  type Range,
  sourceCount,
  type SourceMap,
  sourceOf,
} from './source-map.js';
import { isOnAnotherHost, resolveMapUrl, withSlashes } from './urls.js';

/** One step in a chain of maps: a map, and the index of the source that it led to. */
export interface MapStep {
  readonly map: SourceMap;
  readonly source: number;
}

/** The position at the end of a chain of maps. */
export interface Original {
  readonly file: string;
  readonly position: Position;
  readonly source: SourceText | Unknown;
  /** The maps that were followed, starting with the script's own. It is empty if the script has none. */
  readonly steps: readonly MapStep[];
  /** One of the maps gives lines only. */
  readonly isLineOnly?: boolean;
}

/** The most maps that are followed in a row. */
export const MAXIMUM_CHAIN = 8;

/** The reason given for code that has no mapping, as a compiler's own helpers have none. */
export const NOT_COVERED =
  'its source map does not cover this place; make each build step emit a map';

/** Follows a position through a script's map, and on through the map of each source it reaches. */
export function followMaps(
  script: SourceText,
  position: Position,
  steps: readonly MapStep[] = [],
): Original {
  const here = { file: script.file, position, steps };
  const map = linkedMap(script, readSource);
  if (!map) return { ...here, source: script };
  if (isUnknown(map)) return { ...here, source: map };
  if (steps.some((step) => step.map === map)) {
    const reason = 'its source map leads back to the built file; build with sourcesContent';
    return { ...here, source: { reason } };
  }
  if (steps.length >= MAXIMUM_CHAIN) {
    return {
      ...here,
      source: { reason: `it has more than ${MAXIMUM_CHAIN} source maps in a row` },
    };
  }
  const mapping = mappingAt(map, position);
  if (!mapping) return { ...here, source: { reason: NOT_COVERED } };
  const original = followSource({ map, source: mapping.source }, mapping.position, steps);
  return mapping.isLineOnly ? { ...original, isLineOnly: true } : original;
}

/** Like `followMaps`, but starts at a position in one of a map's sources. */
export function followSource(
  step: MapStep,
  position: Position,
  before: readonly MapStep[],
): Original {
  const { file, embedded } = resolveSource(step);
  const steps = [...before, step];
  const here = { file, position, steps };
  const source = embedded ?? (isAbsolute(file) ? readSource(file) : undefined);
  if (!source) {
    return {
      ...here,
      source: {
        reason: 'the file is neither on disk nor in its source map; build with sourcesContent',
      },
    };
  }
  if (embedded && isOutdated(embedded)) {
    return {
      ...here,
      source: { reason: 'it was rebuilt after the bundle that holds it; build the bundle again' },
    };
  }
  return followMaps(source, position, steps);
}

export function findSource(map: SourceMap, file: string): MapStep | undefined {
  for (let source = 0; source < sourceCount(map); source++) {
    if (resolveSource({ map, source }).file === file) return { map, source };
  }
  return undefined;
}

/** Whether any running code comes from this range of the original. */
export function hasGeneratedCode(steps: readonly MapStep[], range: Range): boolean {
  let ranges = [range];
  for (const { map, source } of steps.toReversed()) ranges = generatedRanges(map, source, ranges);
  return ranges.length > 0;
}

/**
 * Whether an intermediate file has changed since a bundle's map embedded it. The map beside that
 * file then describes the new text, and can't be used for the embedded copy.
 */
function isOutdated(embedded: SourceText): boolean {
  const link = mapLinkOf(embedded);
  if (link === undefined || link.startsWith('data:')) return false;
  const disk = readSource(embedded.file);
  return disk !== undefined && disk.text !== embedded.text;
}

interface ResolvedSource {
  readonly file: string;
  readonly embedded: SourceText | undefined;
}

const resolvedSourcesOf = memoize((_map: SourceMap) => new Map<number, Attempt<ResolvedSource>>());

/**
 * Where a map's source is, and its text if the map holds that. A relative `file` is a path in a
 * project whose folder is not known.
 */
export function resolveSource({ map, source }: MapStep): ResolvedSource {
  const cache = resolvedSourcesOf(map);
  const cached = cache.get(source);
  if (isCurrent(cached)) return cached.value;
  const latest = attempt(
    () => locateSource({ map, source }),
    ({ file }) => !isAbsolute(file),
  );
  cache.set(source, latest);
  return latest.value;
}

function locateSource({ map, source }: MapStep): ResolvedSource {
  const { name, writtenName, content } = sourceOf(map, source);
  // The scheme is in the name as written, or else in the map's `sourceRoot`.
  const named =
    findBundlerSource(writtenName, content, map.base) ??
    findBundlerSource(name, content, map.base) ??
    resolveMapUrl(name, map.base) ??
    unresolvedName(name);
  const file = isMisnamedScript(named, map.base) ? map.base : named;
  return { file, embedded: content === undefined ? undefined : sourceText(file, content) };
}

/** A network path becomes a URL, so that nothing takes it for a file that can be read. */
function unresolvedName(name: string): string {
  return isOnAnotherHost(name) ? `file:${withSlashes(name)}` : name;
}

/** In a folder with a non-ASCII name, tsx calls the source of an `.mts` or `.cts` script `.ts`. */
export function isMisnamedScript(source: string, script: string): boolean {
  return /\.[cm]ts$/.test(script) && source === `${script.slice(0, -'mts'.length)}ts`;
}
