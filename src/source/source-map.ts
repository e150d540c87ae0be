// The adapter around trace-mapping: with entries.ts, the only file in which lines and columns start at 0.
import type { TraceMap } from '@jridgewell/trace-mapping';
import { memoize } from '../shared/cache.js';
import { messageOf, type Unknown } from '../shared/errors.js';
import { loadLibrary } from '../shared/load.js';
import { comparePositions, type Position } from '../shared/position.js';
import { decodeSegments, type Segments, SEGMENT_FIELDS, firstSegmentFrom } from './segments.js';

export interface SourceMap {
  /** The path or URL that the map's sources are relative to. */
  readonly base: string;
  readonly trace: TraceMap;
  readonly debugId: string | undefined;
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

/** Loaded at the first map, which a plain script never has. */
function traceMapping(): typeof import('@jridgewell/trace-mapping') {
  return loadLibrary('@jridgewell/trace-mapping');
}

export function parseSourceMap(text: string, base: string): SourceMap | Unknown {
  try {
    // A served map may start with this line, which keeps it from running as a script.
    const json = JSON.parse(text.replace(/^\)\]\}'.*/, '')) as Record<string, unknown> | null;
    if (json?.['version'] !== 3) return { reason: 'it is not a version 3 source map' };
    if (!Array.isArray(json['sections'])) {
      if (typeof json['mappings'] !== 'string') return { reason: 'it has no "mappings" text' };
      if (!Array.isArray(json['names'])) json['names'] = [];
      if (!Array.isArray(json['sources'])) return { reason: 'it has no "sources" list' };
      if (/[^A-Za-z\d+/,;]/.test(json['mappings'])) return { reason: 'its "mappings" are damaged' };
    }
    const debugId = typeof json['debugId'] === 'string' ? json['debugId'] : undefined;
    return { base, trace: new (traceMapping().AnyMap)(json as never), debugId };
  } catch (error) {
    return { reason: error instanceof SyntaxError ? 'it is not valid JSON' : messageOf(error) };
  }
}

const segmentsOf = memoize(({ trace }: SourceMap) =>
  decodeSegments(traceMapping().encodedMappings(trace)),
);

/** The entry at or before a generated position, on the same line. */
export function mappingAt(map: SourceMap, { line, column }: Position): Mapping | undefined {
  const entries = segmentsOf(map);
  const { fields, lineStarts } = entries;
  if (line < 1 || line >= lineStarts.length) return undefined;
  const from = firstSegmentFrom(entries, line - 1, column - 1);
  const isExact = from < lineStarts[line]! && fields[from * SEGMENT_FIELDS] === column - 1;
  const index = isExact ? from : from - 1;
  if (index < lineStarts[line - 1]!) return undefined;
  const [generatedColumn = 0, source = -1, sourceLine = 0, sourceColumn = 0, nameIndex = -1] =
    fields.subarray(index * SEGMENT_FIELDS);
  if (!(source in map.trace.sources) || sourceLine < 0 || sourceColumn < 0) return undefined;
  const name: unknown = map.trace.names[nameIndex];
  const isAlone = lineStarts[line]! - lineStarts[line - 1]! === 1;
  return {
    source,
    position: { line: sourceLine + 1, column: sourceColumn + 1 },
    name: typeof name === 'string' ? name : undefined,
    generatedColumn: generatedColumn + 1,
    coarse: sourceColumn === 0 && ((isAlone && !isExact) || !hasColumns(entries)),
  };
}

/** For a position between two entries of a line, the column of the second. */
export function nextEntryColumn(map: SourceMap, { line, column }: Position): number | undefined {
  const entries = segmentsOf(map);
  if (line < 1 || line >= entries.lineStarts.length) return undefined;
  const index = firstSegmentFrom(entries, line - 1, column - 1);
  const next =
    index < entries.lineStarts[line]! ? entries.fields[index * SEGMENT_FIELDS]! + 1 : undefined;
  return next === column ? undefined : next;
}

const hasColumns = memoize(({ fields }: Segments): boolean =>
  fields.some((value, index) => index % SEGMENT_FIELDS === 3 && value > 0),
);

export function hasNames(map: SourceMap): boolean {
  return map.trace.names.length > 0;
}

/** The name of the file that the map says it is for. */
export function generatedName({ trace: { file } }: SourceMap): string | undefined {
  return typeof file === 'string' ? file.split(/[\\/]/).at(-1) || undefined : undefined;
}

/** The generated positions of about `count` entries, from all over the map. */
export function sampleSegments(map: SourceMap, count: number): Position[] {
  const { fields, lineStarts } = segmentsOf(map);
  const total = lineStarts.at(-1)!;
  const positions: Position[] = [];
  for (let index = 0, line = 1; index < total; index += Math.ceil(total / count)) {
    while (lineStarts[line]! <= index) line++;
    positions.push({ line, column: fields[index * SEGMENT_FIELDS]! + 1 });
  }
  return positions;
}

/** The map as plain JSON, with no sections, and with each source named by its index. */
export function toIndexedSourcesJson({ trace }: SourceMap): object {
  const sources = trace.sources.map((_, index) => String(index));
  return {
    version: 3,
    sources,
    names: trace.names,
    mappings: traceMapping().encodedMappings(trace),
  };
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
  const { fields, lineStarts } = segmentsOf(map);
  for (let index = 0, line = 1; index < lineStarts.at(-1)!; index++) {
    while (lineStarts[line]! <= index) line++;
    const at = index * SEGMENT_FIELDS;
    if (fields[at + 1] !== source) continue;
    const position = { line: fields[at + 2]! + 1, column: fields[at + 3]! + 1 };
    if (!ranges.some((range) => contains(range, position))) continue;
    const end = index + 1 < lineStarts[line]! ? fields[at + SEGMENT_FIELDS]! + 1 : Infinity;
    found.push({ start: { line, column: fields[at]! + 1 }, end: { line, column: end } });
  }
  return found;
}

function contains({ start, end }: Range, position: Position): boolean {
  return comparePositions(start, position) <= 0 && comparePositions(position, end) < 0;
}
