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
    if (map.debugId !== undefined && debugIdOf(script) !== undefined)
      return haveDifferentDebugIds(map, script);
    const segments = sampleSegments(map, SAMPLED_SEGMENTS);
    const misplaced = segments.filter(
      (segment) =>
        offsetAt(script, segment) === undefined ||
        (splitsWord(script, segment) && !continuesRun(map, segment)),
    );
    return misplaced.length > segments.length / 5;
  }),
);

/** The id in a script's closing `debugId` comment, which may stand before a long inline map. */
export const debugIdOf = memoize(({ text }: SourceText): string | undefined => {
  const comment = text.slice(Math.max(0, text.lastIndexOf('//# debugId=')));
  return /^\/\/# debugId=([\w-]+)\s*(?:\/\/|$)/.exec(comment)?.[1];
});

/** A debug id is a UUID, which tools write in either case, and with or without dashes. */
export function normalizeDebugId(id: string | undefined): string | undefined {
  return id?.toLowerCase().replaceAll('-', '');
}

export function haveDifferentDebugIds(map: SourceMap, script: SourceText): boolean {
  const id = map.debugId === undefined ? undefined : debugIdOf(script);
  return id !== undefined && normalizeDebugId(id) !== normalizeDebugId(map.debugId);
}

/** Some maps have a segment for each character, so that one starts just before this one too. */
function continuesRun(map: SourceMap, { line, column }: Position): boolean {
  return mappingAt(map, { line, column: column - 1 })?.generatedColumn === column - 1;
}

/** Whether a position is in the middle of a word, where no token can start. */
export function splitsWord(script: SourceText, position: Position): boolean {
  const offset = offsetAt(script, position) ?? 0;
  return offset > 0 && /^[\w$]{2}/.test(script.text.slice(offset - 1, offset + 1));
}
