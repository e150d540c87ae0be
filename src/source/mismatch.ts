import { memoize } from '../shared/cache.js';
import { offsetAt, type Position, type SourceText } from '../shared/position.js';
import { mappingAt, sampleSegments, type SourceMap } from './source-map.js';

const SAMPLED_SEGMENTS = 200;

/**
 * Whether a map was made for another text than this script: their debug ids differ, or more than a
 * fifth of the sampled segments are outside the script or in the middle of a word.
 */
export const isMapMismatched = memoize((map: SourceMap) =>
  memoize((script: SourceText): boolean => {
    const id = /\/\/# debugId=([\w-]+)/.exec(script.text.slice(-4096))?.[1];
    if (id !== undefined && map.debugId !== undefined) return id !== map.debugId;
    const segments = sampleSegments(map, SAMPLED_SEGMENTS);
    const misplaced = segments.filter(
      (segment) =>
        offsetAt(script, segment) === undefined ||
        (splitsWord(script, segment) && !continuesRun(map, segment)),
    );
    return misplaced.length > segments.length / 5;
  }),
);

/** Some maps have a segment for each character, so that one starts just before this one too. */
function continuesRun(map: SourceMap, { line, column }: Position): boolean {
  return mappingAt(map, { line, column: column - 1 })?.generatedColumn === column - 1;
}

/** Whether a position is in the middle of a word, where no token can start. */
export function splitsWord(script: SourceText, position: Position): boolean {
  const offset = offsetAt(script, position) ?? 0;
  return offset > 0 && /^[\w$]{2}/.test(script.text.slice(offset - 1, offset + 1));
}
