// Signs that a map and a dump are from different builds.
import { memoize } from '../cache.js';
import { offsetAt, type Position, type SourceText } from '../position.js';
import {
  generatedName,
  type Mapping,
  sampleEntries,
  type SourceMap,
} from '../source/source-map.js';

export const ANOTHER_BUILD =
  'its source map may be from another build; pass the maps of the build that wrote this dump';

/** Maps have an entry for nearly every token, and engines point at tokens. */
const FURTHEST_FROM_ENTRY = 500;
const SAMPLED_ENTRIES = 200;

export function isBeyondMap(
  script: SourceText | undefined,
  position: Position,
  mapping: Mapping,
): boolean {
  if (script) return offsetAt(script, position) === undefined;
  return !mapping.coarse && position.column - mapping.generatedColumn > FURTHEST_FROM_ENTRY;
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
  return script !== undefined && (splitsWord(script, position) || disagreements(map)(script));
}

const disagreements = memoize((map: SourceMap) =>
  memoize((script: SourceText): boolean => {
    const id = /\/\/# debugId=([\w-]+)/.exec(script.text.slice(-4096))?.[1];
    if (id !== undefined && map.debugId !== undefined) return id !== map.debugId;
    const entries = sampleEntries(map, SAMPLED_ENTRIES);
    const misplaced = entries.filter(
      (entry) => offsetAt(script, entry) === undefined || splitsWord(script, entry),
    );
    return misplaced.length > entries.length / 5;
  }),
);

function splitsWord(script: SourceText, position: Position): boolean {
  const offset = offsetAt(script, position) ?? 0;
  return offset > 0 && /^[\w$]{2}/.test(script.text.slice(offset - 1, offset + 1));
}
