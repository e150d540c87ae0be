// The adapter around trace-mapping: the only file in which lines and columns start at 0.
import { AnyMap, decodedMappings, type TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import { memoize } from '../cache.js';
import { messageOf, type Unknown } from '../errors.js';
import { comparePositions, type Position } from '../position.js';

export interface SourceMap {
  /** The path or URL that the map's sources are relative to. */
  readonly base: string;
  readonly trace: TraceMap;
}

export interface Mapping {
  /** An index for `sourceOf`. */
  readonly source: number;
  readonly position: Position;
  readonly name: string | undefined;
  /** The generated column at which this entry starts. */
  readonly generatedColumn: number;
  /** The map gives lines only, as webpack's cheap ones do, so the column says nothing. */
  readonly coarse: boolean;
}

export interface MapSource {
  /** As the map spells it, after its `sourceRoot`. */
  readonly name: string;
  readonly content: string | undefined;
  readonly ignored: boolean;
}

/** From `start` up to, and not including, `end`. */
export interface Range {
  readonly start: Position;
  readonly end: Position;
}

export function parseSourceMap(text: string, base: string): SourceMap | Unknown {
  try {
    // A served map may start with this line, which keeps it from running as a script.
    const json = JSON.parse(text.replace(/^\)\]\}'.*/, '')) as Record<string, unknown> | null;
    if (json?.['version'] !== 3) return { reason: 'it is not a version 3 source map' };
    if (!Array.isArray(json['sections'])) {
      if (typeof json['mappings'] !== 'string') return { reason: 'it has no "mappings" text' };
      if (!Array.isArray(json['sources'])) return { reason: 'it has no "sources" list' };
      if (/[^\w+/,;]|_/.test(json['mappings'])) return { reason: 'its "mappings" are damaged' };
    }
    return { base, trace: new AnyMap(json as never) };
  } catch (error) {
    return { reason: error instanceof SyntaxError ? 'it is not valid JSON' : messageOf(error) };
  }
}

/** The entry at or before a generated position, on the same line. */
export function mappingAt(map: SourceMap, { line, column }: Position): Mapping | undefined {
  if (line < 1 || column < 1) return undefined;
  const segment = traceSegment(map.trace, line - 1, column - 1);
  if (!segment || segment.length === 1) return undefined;
  const [generatedColumn, source, sourceLine, sourceColumn, nameIndex] = segment;
  if (!(source in map.trace.sources) || sourceLine < 0 || sourceColumn < 0) return undefined;
  const name: unknown = nameIndex === undefined ? undefined : map.trace.names[nameIndex];
  return {
    source,
    position: { line: sourceLine + 1, column: sourceColumn + 1 },
    name: typeof name === 'string' ? name : undefined,
    generatedColumn: generatedColumn + 1,
    coarse: sourceColumn === 0 && isCoarseAt(map, line, generatedColumn + 1 !== column),
  };
}

function isCoarseAt(map: SourceMap, line: number, isPastEntry: boolean): boolean {
  return (isPastEntry && decodedMappings(map.trace)[line - 1]!.length === 1) || !hasColumns(map);
}

const hasColumns = memoize(({ trace }: SourceMap): boolean =>
  decodedMappings(trace).some((segments) => segments.some((segment) => segment[3])),
);

export function hasNames(map: SourceMap): boolean {
  return map.trace.names.length > 0;
}

export function sourceCount(map: SourceMap): number {
  return map.trace.sources.length;
}

export function sourceOf({ trace }: SourceMap, index: number): MapSource {
  const content: unknown = trace.sourcesContent?.[index];
  return {
    name: trace.sources[index] === null ? '' : (trace.resolvedSources[index] ?? ''),
    content: typeof content === 'string' ? content : undefined,
    ignored: Array.isArray(trace.ignoreList) && trace.ignoreList.includes(index),
  };
}

/** The stretches of generated code that come from any of these ranges of one source. */
export function generatedRanges(map: SourceMap, source: number, ranges: readonly Range[]): Range[] {
  const found: Range[] = [];
  decodedMappings(map.trace).forEach((segments, lineIndex) => {
    segments.forEach((segment, index) => {
      if (segment.length === 1 || segment[1] !== source) return;
      const position = { line: segment[2] + 1, column: segment[3] + 1 };
      if (!ranges.some((range) => contains(range, position))) return;
      const line = lineIndex + 1;
      const end = { line, column: (segments[index + 1]?.[0] ?? Infinity) + 1 };
      found.push({ start: { line, column: segment[0] + 1 }, end });
    });
  });
  return found;
}

function contains({ start, end }: Range, position: Position): boolean {
  return comparePositions(start, position) <= 0 && comparePositions(position, end) < 0;
}
