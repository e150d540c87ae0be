// From a node of the running text to the node that somebody wrote.
import type { RunningScript } from '../live/scripts.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import { offsetAt, type Position, positionAt } from '../shared/position.js';
import { mappingAt } from '../source/source-map.js';
import { type Origin, originInScript, textOfScript } from './origin.js';
import { type ParsedLocation, parseOrigin } from './parsed-location.js';

export function offsetInScript(
  script: RunningScript,
  { line, column }: Position,
): number | undefined {
  const { start } = script;
  const shift = line === start.line ? start.column - 1 : 0;
  return offsetAt(textOfScript(script), { line: line - start.line + 1, column: column - shift });
}

/** Where the token at an offset was written. A token that the map passes over has no such place. */
export function writtenAt(
  script: RunningScript,
  offset: number,
): (ParsedLocation & { origin: Origin }) | Unknown {
  const { line, column } = positionAt(textOfScript(script), offset);
  const shift = line === 1 ? script.start.column - 1 : 0;
  const at = { line: line + script.start.line - 1, column: column + shift };
  const origin = originInScript(script, at);
  const reading = parseOrigin(origin);
  if (isUnknown(reading)) return reading;
  const [step] = origin.steps;
  const isMapped =
    !step ||
    [at, origin.compiled!.position].some(
      (position) => mappingAt(step.map, position)?.generatedColumn === position.column,
    );
  return isMapped ? { ...reading, origin } : { reason: 'its source map has no entry for it' };
}
