// A source map only says roughly where running code was written: it may give lines only, round to an
// earlier token, or be off by a line. This file proves which call of the source is the running one,
// by comparing the two texts, or else makes the origin unknown.
import { isUnknown } from '../shared/errors.js';
import { lineStarts, offsetAt, type Position, positionAt } from '../shared/position.js';
import { type CallNode, callsNamedIn, nameOffset } from '../syntax/find-call.js';
import { labelOf } from '../syntax/label.js';
import { argumentTokens, parseRunningCall, resemblance } from '../syntax/running-call.js';
import {
  allCalls,
  type Comparison,
  hasCalleeName,
  isPrecise,
  isTightAt,
  mayBeRounded,
  runningTokens,
  sourceOffsetOf,
} from './comparison.js';
import { mismatched, NO_POSITION, type Origin } from './compiled.js';
import { parseCallAt } from './parsed-location.js';
import { callOfOrigin } from './refine.js';

const LINES_ONLY = 'its source map gives lines only; build a full one';

/**
 * The origin, moved to the proven call if that is another on its line. Take the source
 * `debug(x); debug(y);` while `debug(y)` is running:
 *
 * - A full map leads to `debug(y)`, and the origin stays.
 * - A map with lines only leads to `debug(x)`. The line is searched, and `debug(y)` is found.
 * - A map that is off by a line may lead precisely to `debug(z)`. Another call resembles the running
 *   one more closely than that does, so the origin is unknown.
 */
export function proveOrigin(origin: Origin): Origin {
  const { compiled, source } = origin;
  if (!compiled || isUnknown(source)) return origin;
  const exactly = parseCallAt(source, origin.position);
  const location = exactly ?? parseCallAt(source, { line: origin.position.line, column: 1 });
  if (!location) return mismatched(origin);
  const isMapWrong = origin.isDisplaced || !exactly;
  const offset = offsetAt(compiled.source, compiled.position);
  const running = offset === undefined ? undefined : parseRunningCall(compiled.source.text, offset);
  if (!running) return isMapWrong ? mismatched(origin) : withoutCall(origin);
  const comparison = { compiled, running, location };
  if (isMapWrong) return despiteWrongMap(origin, comparison);
  const mapped = origin.isLineOnly ? undefined : callOfOrigin(origin, location);
  if (mapped && isPrecise(comparison, mapped) && !mayBeRounded(comparison, mapped)) {
    if (!hasBetterMatch(comparison, mapped)) return origin;
    const position = callOfArguments(comparison, mapped, origin.position.line);
    return position ? { ...origin, position } : despiteWrongMap(origin, comparison);
  }
  const found = findOnLine(comparison, origin.position.line, mapped);
  if (found) return { ...origin, position: positionAt(location.source, nameOffset(found)) };
  return isOnOtherLine(comparison, origin.position.line) ? mismatched(origin) : withoutCall(origin);
}

/**
 * Where a map is wrong, a call is proven only if it alone in the file has the running call's text, and
 * is on the mapped line. That happens when a tool edits an import and shifts the rest of its line.
 */
function despiteWrongMap(origin: Origin, comparison: Comparison): Origin {
  const { running, location } = comparison;
  const tokens = runningTokens(comparison);
  const [only, ...others] = allCalls(location.tree).filter(
    (call) => hasCalleeName(call, running) && resemblance(running.node, tokens, call) === 3,
  );
  const position = only && positionAt(location.source, nameOffset(only));
  if (others.length > 0 || position?.line !== origin.position.line) return mismatched(origin);
  return { ...origin, position, isDisplaced: false };
}

/**
 * A map that was joined from several can send a callee to the call before it, while the arguments
 * stay right. This gives the other call of that function on the line, if each token of the running
 * arguments is mapped to the very start of the same token there.
 */
function callOfArguments(
  comparison: Comparison,
  mapped: CallNode,
  line: number,
): Position | undefined {
  const { running, location } = comparison;
  const offsets = argumentTokens(running.node)
    .flat()
    .map(({ offset }) => sourceOffsetOf(comparison, running.base + offset));
  const call = allCalls(location.tree).find(
    (other) =>
      offsets.length > 0 &&
      labelOf(other.expression) === labelOf(mapped.expression) &&
      offsets.join() ===
        argumentTokens(other)
          .flat()
          .map(({ offset }) => offset)
          .join(),
  );
  if (!call || resemblance(running.node, runningTokens(comparison), call) < 2) return undefined;
  const position = positionAt(location.source, nameOffset(call));
  return position.line === line ? position : undefined;
}

function withoutCall(origin: Origin): Origin {
  if (!origin.isLineOnly) return { ...origin, hasNoCall: true };
  const { source, position, isBuilt } = origin.compiled!;
  // A line of minified code comes from many lines of the source, and the map names only the first.
  const isLineKnown = !isBuilt || !isTightAt(source.text, offsetAt(source, position) ?? 0);
  return {
    ...origin,
    position: isLineKnown ? origin.position : NO_POSITION,
    source: { reason: LINES_ONLY },
  };
}

/** Whether another call of the same function resembles the running one more closely than `call`. */
function hasBetterMatch(comparison: Comparison, call: CallNode): boolean {
  const { running, location } = comparison;
  const tokens = runningTokens(comparison, call);
  // A score of 1 says too little to overrule a precise map: `f(a)` has it against `f(a + b)`.
  const score = Math.max(1, resemblance(running.node, tokens, call));
  if (score === 3) return false;
  const callee = labelOf(call.expression);
  return allCalls(location.tree).some(
    (other) =>
      other.arguments?.length === tokens.length &&
      (hasCalleeName(other, running) || labelOf(other.expression) === callee) &&
      resemblance(running.node, tokens, other) > score,
  );
}

/** The one call on a line that resembles the running call best. `mapped` breaks a tie. */
function findOnLine(
  comparison: Comparison,
  line: number,
  mapped: CallNode | undefined,
): CallNode | undefined {
  const { running, location, compiled } = comparison;
  const tokens = runningTokens(comparison);
  const starts = lineStarts(location.source);
  const calls = callsNamedIn(location.tree, starts[line - 1]!, starts[line] ?? Infinity);
  const scores = calls.map((call) => {
    const [score, isNamed] = [
      resemblance(running.node, tokens, call),
      hasCalleeName(call, running),
    ];
    // Without the callee's name, only arguments that are there and the very same prove anything.
    if (score === 0 || (!isNamed && (tokens.length === 0 || score < 3))) return 0;
    return score + (isNamed ? 3 : 0);
  });
  const top = scores.reduce((left, right) => Math.max(left, right), 1);
  const best = calls.filter((_, index) => scores[index] === top);
  if (best.length === 1) return best[0];
  // Where the runner applied the map, a column past the first shows that it has columns.
  const hasColumn = !compiled.map && location.offset > starts[line - 1]!;
  return hasColumn ? best.find((call) => call === mapped) : undefined;
}

/** Whether the running call is in the source, but not on the line that the map gives. */
function isOnOtherLine(comparison: Comparison, line: number): boolean {
  const { running, location } = comparison;
  const tokens = runningTokens(comparison);
  const lines = allCalls(location.tree)
    .filter((call) => call.arguments?.length && hasCalleeName(call, running))
    .filter((call) => resemblance(running.node, tokens, call) > 0)
    .map((call) => positionAt(location.source, nameOffset(call)).line);
  return lines.length > 0 && !lines.includes(line);
}
