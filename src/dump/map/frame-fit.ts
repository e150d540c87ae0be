// Weighs whether one frame can have come from the script that a map describes.
import { offsetAt, type Position, type SourceText } from '../../shared/position.js';
import { isMapMismatched, splitsWord } from '../../source/mismatch.js';
import {
  generatedNames,
  type Mapping,
  nextSegmentColumn,
  type SourceMap,
} from '../../source/source-map.js';
import { parseAround } from '../../syntax/excerpts.js';
import { type Operation, operationAt, takesArgumentsAt } from '../../syntax/operations.js';
import { compareFunctionName } from './function-names.js';
import type { Fit, FrameEvidence } from './mapping-evidence.js';

/** Maps have a segment for nearly every token, so a real frame is never this many columns from one. */
const MAXIMUM_DISTANCE_FROM_SEGMENT = 500;

/** V8 and Firefox report a call at the callee's name or at its parenthesis, and Safari at the latter. */
const CALL =
  /^(?:(?:new|await|yield)\b|(?!(?:if|for|while|switch|catch|function|return)\b)[\w$#]*\s*(?:\?\.)?[(`])/;
/** Matches from the character before the position. */
const ACCESS = /^(?:\.[\w$#]|[^](?:throw\b|\??\.[\w$#[])|[\w$)\]](?:\[|=[^=>]))/;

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

export function fitOf(evidence: FrameEvidence): Fit {
  const { script, map, position, fileName } = evidence;
  if (isForAnotherHash(map, fileName) || (script && isMapMismatched(map)(script))) return 'misfit';
  if (script && splitsWord(script, position)) return 'contradicted';
  const operation = script ? operationInScript(script, position) : operationInSource(evidence);
  const name = compareFunctionName(evidence);
  if (name === 'absent') return operation === 'other' ? 'contradicted' : 'misfit';
  if (name === 'different') return 'misnamed';
  return operation === 'other' && name === 'same' ? 'named' : operation;
}

/** A file may have been renamed, but a content hash, as in `app.3f9a1c.js`, identifies one build. */
function isForAnotherHash(map: SourceMap, fileName: string | undefined): boolean {
  const intended = generatedNames(map);
  if (fileName === undefined || intended.includes(fileName)) return false;
  return /[.-][\w-]{6,}\./.test(intended[0] ?? '');
}

function operationInScript(script: SourceText, position: Position): Operation {
  const offset = offsetAt(script, position)!;
  const text = script.text.slice(offset, offset + 100);
  if (CALL.test(text)) return 'call';
  return ACCESS.test((script.text[offset - 1] ?? ' ') + text) ? 'access' : 'other';
}

function operationInSource({ map, mapping, position, source, isAtMethod }: FrameEvidence): Fit {
  if (isAtMethod) return 'call';
  const start = source && offsetAt(source, mapping.position);
  // A template is compiled to calls that its text doesn't show.
  if (start === undefined || mapping.isLineOnly || !/\.[cm]?[jt]sx?$/.test(source!.file))
    return 'unknown';
  const { tree, offset } = parseAround(source!, start);
  if (mapping.generatedColumn === position.column) return operationAt(tree, offset);
  // Between two segments, a call is reported only at its parenthesis, which ends the callee.
  const gap = (nextSegmentColumn(map, position) ?? position.column + 1) - position.column;
  return takesArgumentsAt(tree, offset, gap) ? 'call' : 'other';
}
