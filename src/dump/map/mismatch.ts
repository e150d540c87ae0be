// Signs that a map and a dump are from different builds.
import { offsetAt, type Position, type SourceText } from '../../shared/position.js';
import { isMapMismatched, splitsWord } from '../../source/mismatch.js';
import { generatedName, type Mapping, type SourceMap } from '../../source/source-map.js';

export const ANOTHER_BUILD =
  'its source map may be from another build; pass the maps of the build that wrote this dump';

/** Maps have an entry for nearly every token, and engines point at tokens. */
const MAXIMUM_DISTANCE_FROM_SEGMENT = 500;

export function isBeyondMap(
  script: SourceText | undefined,
  position: Position,
  mapping: Mapping,
): boolean {
  if (script) return offsetAt(script, position) === undefined;
  return (
    !mapping.coarse && position.column - mapping.generatedColumn > MAXIMUM_DISTANCE_FROM_SEGMENT
  );
}

export function looksMismatched(
  script: SourceText | undefined,
  map: SourceMap,
  position: Position,
  name: string,
): boolean {
  const intended = generatedName(map);
  // A content hash in the name is the build's own mark.
  if (intended !== undefined && intended !== name && /[.-][\w-]{6,}\./.test(intended)) return true;
  return script !== undefined && (splitsWord(script, position) || isMapMismatched(map)(script));
}
