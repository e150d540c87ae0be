// Parses a source map and looks up positions in it. trace-mapping flattens index maps and resolves
// the sources' names. A map counts lines and columns from 0, and these functions count them from 1.
import type { TraceMap } from '@jridgewell/trace-mapping';
import { memoize } from '../shared/cache.js';
import { messageOf, type Unknown } from '../shared/errors.js';
import { loadLibrary } from '../shared/load.js';
import { comparePositions, type Position } from '../shared/position.js';
import { fieldViolation, type MapJson, requiredFieldViolation } from './map-fields.js';
import { decodeSegments, firstSegmentFrom, SEGMENT_FIELDS, type Segments } from './segments.js';
import { decodeUrl, withoutQuery } from './urls.js';

export interface SourceMap {
  /** The path or URL that the map's sources are relative to. */
  readonly base: string;
  /** The map as it was written, for validation. */
  readonly json: MapJson;
  readonly trace: TraceMap;
  readonly debugId: string | undefined;
}

export interface Mapping {
  /** An index for `sourceOf`. */
  readonly source: number;
  readonly position: Position;
  readonly name: string | undefined;
  /** The generated column at which this segment starts. */
  readonly generatedColumn: number;
  /** The map gives lines only, as webpack's cheap ones do, so the column is meaningless. */
  readonly isLineOnly: boolean;
}

export interface MapSource {
  /** The source's name in the map, with the `sourceRoot` in front. */
  readonly name: string;
  /** The name alone, before its `.` and `..` parts are resolved. */
  readonly writtenName: string;
  readonly content: string | undefined;
  /** The source is in the map's `ignoreList`, which marks third-party code. */
  readonly ignored: boolean;
}

/** From `start` up to, and not including, `end`. */
export interface Range {
  readonly start: Position;
  readonly end: Position;
}

/** The library is loaded on first use, so that a program with no source maps never pays for it. */
function traceMapping(): typeof import('@jridgewell/trace-mapping') {
  return loadLibrary('@jridgewell/trace-mapping');
}

/** Accepts any map that can be read, even if it breaks the standard: see `specViolationOf`. */
export function parseSourceMap(text: string, base: string): SourceMap | Unknown {
  let json: MapJson;
  try {
    // A served map may start with this line, which keeps it from running as a script.
    json = JSON.parse(text.replace(/^\)\]\}'.*/, '')) as MapJson;
  } catch (error) {
    return { reason: error instanceof SyntaxError ? 'it is not valid JSON' : messageOf(error) };
  }
  const reason = requiredFieldViolation(json);
  if (reason !== undefined) return { reason };
  const names: unknown = Array.isArray(json['names']) ? json['names'] : [];
  const id = json['debugId'] ?? json['debug_id'];
  const debugId = typeof id === 'string' ? id : undefined;
  try {
    return { base, json, trace: new (traceMapping().AnyMap)({ ...json, names } as never), debugId };
  } catch (error) {
    // The library's errors don't name the field. A RangeError means that the sections nest too deeply.
    const violation = error instanceof RangeError ? undefined : fieldViolation(json);
    return { reason: violation ?? messageOf(error) };
  }
}

export const segmentsOf = memoize(({ trace }: SourceMap) =>
  decodeSegments(traceMapping().encodedMappings(trace), trace.sources.length, trace.names.length),
);

/**
 * The mapping of the segment at or before a generated position, on the same line. With segments at
 * columns 1 and 10, column 7 gets the first. A segment that has no source gives `undefined`.
 */
export function mappingAt(map: SourceMap, { line, column }: Position): Mapping | undefined {
  const segments = segmentsOf(map);
  const { fields, lineStarts } = segments;
  if (line < 1 || line >= lineStarts.length) return undefined;
  const from = firstSegmentFrom(segments, line - 1, column - 1);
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
    isLineOnly: sourceColumn === 0 && ((isAlone && !isExact) || !hasColumns(segments)),
  };
}

/** The column of the next segment on the line, or `undefined` if a segment starts at this position. */
export function nextSegmentColumn(map: SourceMap, { line, column }: Position): number | undefined {
  const segments = segmentsOf(map);
  if (line < 1 || line >= segments.lineStarts.length) return undefined;
  const index = firstSegmentFrom(segments, line - 1, column - 1);
  const next =
    index < segments.lineStarts[line]! ? segments.fields[index * SEGMENT_FIELDS]! + 1 : undefined;
  return next === column ? undefined : next;
}

/** Whether any segment of a generated line is mapped past the first column of its source line. */
export function lineHasColumns(map: SourceMap, line: number): boolean {
  const { fields, lineStarts } = segmentsOf(map);
  for (let index = lineStarts[line - 1] ?? 0; index < (lineStarts[line] ?? 0); index++) {
    if (fields[index * SEGMENT_FIELDS + 3]! > 0) return true;
  }
  return false;
}

/** The segments nearest to a generated position, up to `count` on each side, across lines. */
export function segmentsAround(
  map: SourceMap,
  position: Position,
  count: number,
): { generated: Position; source: number; original: Position }[] {
  const segments = segmentsOf(map);
  const { fields, lineStarts } = segments;
  if (position.line < 1 || position.line >= lineStarts.length) return [];
  const middle = firstSegmentFrom(segments, position.line - 1, position.column - 1);
  const [first, end] = [Math.max(0, middle - count), Math.min(lineStarts.at(-1)!, middle + count)];
  let { line } = position;
  while (lineStarts[line - 1]! > first) line--;
  const found = [];
  for (let index = first; index < end; index++) {
    while (lineStarts[line]! <= index) line++;
    const at = index * SEGMENT_FIELDS;
    found.push({
      generated: { line, column: fields[at]! + 1 },
      source: fields[at + 1]!,
      original: { line: fields[at + 2]! + 1, column: fields[at + 3]! + 1 },
    });
  }
  return found;
}

/**
 * Up to `count` segments before a generated position, nearest first, across lines. `width` is the
 * number of columns up to the next segment, and is infinite for the last of a line.
 */
export function* segmentsBefore(
  map: SourceMap,
  position: Position,
  count: number,
): Generator<{ generated: Position; width: number; source: number; original: Position }> {
  const segments = segmentsOf(map);
  const { fields, lineStarts } = segments;
  let { line } = position;
  const end = firstSegmentFrom(segments, line - 1, position.column - 1);
  for (let index = end - 1; index >= Math.max(0, end - count); index--) {
    while (lineStarts[line - 1]! > index) line--;
    const at = index * SEGMENT_FIELDS;
    yield {
      generated: { line, column: fields[at]! + 1 },
      width: index + 1 < lineStarts[line]! ? fields[at + SEGMENT_FIELDS]! - fields[at]! : Infinity,
      source: fields[at + 1]!,
      original: { line: fields[at + 2]! + 1, column: fields[at + 3]! + 1 },
    };
  }
}

const hasColumns = memoize(({ fields }: Segments): boolean =>
  fields.some((value, index) => index % SEGMENT_FIELDS === 3 && value > 0),
);

export function hasNames(map: SourceMap): boolean {
  return map.trace.names.length > 0;
}

/**
 * The name of the file that the map says it is for: first read as a URL, and then as a plain path.
 * `js/a%20b.js?v=1` gives `a b.js` and `a%20b.js?v=1`. A map that doesn't say gives none.
 */
export function generatedNames({ trace: { file } }: SourceMap): string[] {
  if (typeof file !== 'string') return [];
  const names = [decodeUrl(withoutQuery(file)), file].map((path) => path.split(/[\\/]/).at(-1)!);
  return names.filter((name) => name !== '');
}

/** The generated positions of about `count` segments, from all over the map. */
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

/** Gives a map the texts of its sources, if they were left out of the JSON that was parsed. */
export function setSourcesContent(
  { trace }: SourceMap,
  contents: readonly (string | null)[],
): void {
  if (trace.sourcesContent?.length === 0) trace.sourcesContent = contents as (string | null)[];
}

/** The same as `sourceOf(map, index).name`, without reading the source's text. */
export function sourceNameOf({ trace }: SourceMap, index: number): string {
  return trace.sources[index] === null ? '' : (trace.resolvedSources[index] ?? '');
}

export function sourceOf(map: SourceMap, index: number): MapSource {
  const { trace } = map;
  const content: unknown = trace.sourcesContent?.[index];
  return {
    name: sourceNameOf(map, index),
    writtenName: String(trace.sources[index] ?? ''),
    content: typeof content === 'string' ? content : undefined,
    ignored: Array.isArray(trace.ignoreList) && trace.ignoreList.includes(index),
  };
}

/** The ranges of generated code that come from any of these ranges of one source. */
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
