// Checks a source map against ECMA-426. Parsing accepts any map that it can read, because real tools
// break the standard in harmless ways, so a caller that must warn about an invalid map asks here.
import { memoize } from '../shared/cache.js';
import { comparePositions, type Position } from '../shared/position.js';
import { fieldViolation, type MapJson, type MapSection } from './map-fields.js';
import { decodeSegments, SEGMENT_FIELDS, type Segments } from './segments.js';
import { segmentsOf, type SourceMap } from './source-map.js';

/** The first way in which a map breaks the standard, or `undefined` if it is valid. */
export const specViolationOf = memoize((map: SourceMap): string | undefined => {
  const violation = fieldViolation(map.json);
  if (violation !== undefined) return violation;
  // The segments of a plain map are decoded for lookups anyway, so checking them is free.
  return map.json['sections'] ? checkMappings(map.json).violation : segmentsOf(map).violation;
});

interface MappingsCheck {
  readonly violation?: string | undefined;
  /** The generated position, counted from 0, of the last segment that has a source. */
  readonly last?: Position | undefined;
}

/** Checks the mappings of a map whose fields have the right types. */
function checkMappings(json: MapJson): MappingsCheck {
  if (json['sections']) return checkSections(json['sections'] as MapSection[]);
  const { mappings, sources, names } = json as {
    mappings: string;
    sources: unknown[];
    names?: unknown[];
  };
  const segments = decodeSegments(mappings, sources.length, names?.length ?? 0);
  return { violation: segments.violation, last: lastMappedPosition(segments) };
}

/**
 * The sections of an index map must be in order and must not overlap. A section may start exactly at
 * the last segment of the one before, since tools mark the end of a file with a segment. It may not
 * share its offset with a section that maps anything.
 */
function checkSections(sections: readonly MapSection[]): MappingsCheck {
  let previousOffset: Position = { line: 0, column: 0 };
  let last: Position | undefined;
  let isPreviousEmpty = true;
  for (const { offset, map } of sections) {
    const order = comparePositions(offset, previousOffset);
    if (order < 0) return { violation: 'its sections are out of order' };
    if ((order === 0 && !isPreviousEmpty) || (last && comparePositions(offset, last) < 0))
      return { violation: 'its sections overlap' };
    const inner = checkMappings(map);
    if (inner.violation !== undefined) return inner;
    previousOffset = offset;
    isPreviousEmpty = inner.last === undefined;
    if (inner.last) {
      // The offset's column applies only to the section's first line.
      const { line, column } = inner.last;
      last = { line: offset.line + line, column: line === 0 ? offset.column + column : column };
    }
  }
  return { last };
}

function lastMappedPosition({ fields, lineStarts }: Segments): Position | undefined {
  let index = lineStarts.at(-1)! - 1;
  while (index >= 0 && fields[index * SEGMENT_FIELDS + 1] === -1) index--;
  if (index < 0) return undefined;
  const line = lineStarts.findLastIndex((start) => start <= index);
  return { line, column: fields[index * SEGMENT_FIELDS]! };
}
