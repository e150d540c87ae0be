// Converts positions in a script from the inspector to offsets in its text and in the original
// source.
import type { RunningScript } from '../live/scripts.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import { offsetAt, type Position } from '../shared/position.js';
import { mappingAt } from '../source/source-map.js';
import { mapPositionAt, type Origin, textPositionOf } from './compiled.js';
import { originInScript, textOfScript } from './origin.js';
import { type ParsedLocation, parseOrigin } from './parsed-location.js';

export interface WrittenLocation extends ParsedLocation {
  readonly origin: Origin;
}

/**
 * The offset in a script's text of an engine position. A script need not start at line 1, column 1.
 */
export function offsetInScript(script: RunningScript, position: Position): number | undefined {
  return offsetAt(textOfScript(script), textPositionOf(position, script.start));
}

/**
 * The original location of the token at an offset of the running text. It is unknown unless the
 * source map has a mapping for exactly that token, since the nearest one belongs to other code.
 */
export function writtenAt(
  script: RunningScript,
  offset: number,
  ignoresMap = false,
): WrittenLocation | Unknown {
  const location = writtenNear(script, offset, ignoresMap);
  if (isUnknown(location)) return location;
  const { origin } = location;
  const at = mapPositionAt({ source: textOfScript(script), start: script.start }, offset);
  const [step] = origin.steps;
  const isMapped =
    !step ||
    [at, origin.compiled!.position].some(
      (position) => mappingAt(step.map, position)?.generatedColumn === position.column,
    );
  return isMapped ? location : { reason: 'its source map has no entry for it' };
}

/**
 * Where the source map leads from an offset of the running text. Only the line can be relied on.
 * With `ignoresMap`, a script that runs as it is on disk counts as its own source.
 */
export function writtenNear(
  script: RunningScript,
  offset: number,
  ignoresMap = false,
): WrittenLocation | Unknown {
  const at = mapPositionAt({ source: textOfScript(script), start: script.start }, offset);
  const origin = originInScript(script, at, script.url, ignoresMap);
  const location = parseOrigin(origin);
  return isUnknown(location) ? location : { ...location, origin };
}
