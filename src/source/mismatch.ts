import { memoize } from '../shared/cache.js';
import { offsetAt, type Position, type SourceText } from '../shared/position.js';
import { sampleSegments, type SourceMap } from './source-map.js';

const SAMPLED_SEGMENTS = 200;

/** Whether a map was made for other text: its debug id differs, or many entries are at no token. */
export const isMapMismatched = memoize((map: SourceMap) =>
  memoize((script: SourceText): boolean => {
    const id = /\/\/# debugId=([\w-]+)/.exec(script.text.slice(-4096))?.[1];
    if (id !== undefined && map.debugId !== undefined) return id !== map.debugId;
    const entries = sampleSegments(map, SAMPLED_SEGMENTS);
    const misplaced = entries.filter(
      (entry) => offsetAt(script, entry) === undefined || splitsWord(script, entry),
    );
    return misplaced.length > entries.length / 5;
  }),
);

export function splitsWord(script: SourceText, position: Position): boolean {
  const offset = offsetAt(script, position) ?? 0;
  return offset > 0 && /^[\w$]{2}/.test(script.text.slice(offset - 1, offset + 1));
}
