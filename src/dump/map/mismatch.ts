// Signs that a map and a dump are from different builds.
import { offsetAt, type Position, type SourceText } from '../../shared/position.js';
import { isMapMismatched, splitsWord } from '../../source/mismatch.js';
import { generatedNames, type Mapping, type SourceMap } from '../../source/source-map.js';

export const ANOTHER_BUILD =
  'its source map may be from another build; pass the maps of the build that wrote this dump';

/** Maps have a segment for nearly every token, so a real frame is never this many columns from one. */
const MAXIMUM_DISTANCE_FROM_SEGMENT = 500;

/** Whether a position is past the end of the script's line or, without the script, of the map's. */
export function isBeyondMap(
  script: SourceText | undefined,
  position: Position,
  mapping: Mapping,
): boolean {
  if (script) return offsetAt(script, position) === undefined;
  return (
    !mapping.isLineOnly && position.column - mapping.generatedColumn > MAXIMUM_DISTANCE_FROM_SEGMENT
  );
}

/** Whether the map seems to be for another script than the one whose file name is `name`. */
export function looksMismatched(
  script: SourceText | undefined,
  map: SourceMap,
  position: Position,
  name: string,
): boolean {
  const intended = generatedNames(map);
  // A file may have been renamed, but a content hash, as in `app.3f9a1c.js`, identifies one build.
  if (!intended.includes(name) && /[.-][\w-]{6,}\./.test(intended[0] ?? '')) return true;
  return script !== undefined && (splitsWord(script, position) || isMapMismatched(map)(script));
}
