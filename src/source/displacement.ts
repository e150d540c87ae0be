// Detects a map that is well formed but points beside the truth, as when a tool added a line to the
// code or to the source and left the map as it was. String literals show it, since compilers and
// minifiers keep them.
import { offsetAt, type Position, type SourceText } from '../shared/position.js';
import { readSource } from './files.js';
import { type MapStep, resolveSource } from './originals.js';
import { segmentsAround } from './source-map.js';

const SEARCHED_SEGMENTS = 400;
const STRING = /(['"`])((?:\\.|(?!\1).){2,200})\1/y;

/**
 * Whether most strings near a generated position are mapped to the wrong place in their source.
 * `offsetOf` gives the offset in `generated` of a position in the map.
 */
export function isDisplaced(
  step: MapStep,
  position: Position,
  generated: string,
  offsetOf: (position: Position) => number | undefined,
): boolean {
  const { file, embedded } = resolveSource(step);
  const source = embedded ?? readSource(file);
  if (!source) return false;
  // A tool may edit one line and leave its columns off, so each other line has only one vote.
  const [right, wrong] = [new Set<unknown>(), new Set<unknown>()];
  for (const segment of segmentsAround(step.map, position, SEARCHED_SEGMENTS)) {
    const text = segment.source === step.source && stringAt(generated, offsetOf(segment.generated));
    if (!text) continue;
    const voter = segment.generated.line === position.line ? segment : segment.generated.line;
    if (stringAt(source.text, offsetAt(source, segment.original)) === text) right.add(voter);
    else if (isMisplaced(text, source, segment.original)) wrong.add(voter);
  }
  return wrong.size >= 2 && wrong.size > right.size;
}

function stringAt(text: string, offset: number | undefined): string | undefined {
  if (offset === undefined) return undefined;
  STRING.lastIndex = offset;
  return STRING.exec(text)?.[2];
}

/**
 * Whether a string that the source has elsewhere is mapped to another string, or to no token at all.
 * One that is mapped to a name or an operator may be a constant that a compiler has put there.
 */
function isMisplaced(text: string, source: SourceText, position: Position): boolean {
  const offset = offsetAt(source, position);
  const around = offset === undefined ? '' : source.text.slice(Math.max(0, offset - 1), offset + 1);
  const isSuspect =
    /^$|['"`]$|^[\w$]{2}$/.test(around) || (position.column > 1 && /\s$/.test(around));
  return isSuspect && ["'", '"'].some((quote) => source.text.includes(quote + text + quote));
}
