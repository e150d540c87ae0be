// A source map only says roughly where running code was written: it may give lines only, round to an
// earlier token, or be off by a line. This file proves which call of the source is the running one,
// by comparing the two texts, or else makes the origin unknown.
import { memoize } from '../shared/cache.js';
import { isUnknown } from '../shared/errors.js';
import { lineStarts, offsetAt, type Position, positionAt } from '../shared/position.js';
import { followMaps } from '../source/originals.js';
import { lineHasColumns, mappingAt, type SourceMap } from '../source/source-map.js';
import { type CallNode, callsNamedIn, nameOffset } from '../syntax/find-call.js';
import { labelOf } from '../syntax/label.js';
import {
  memberOf,
  nameOf,
  skipOuterExpressions,
  startOf,
  statementAround,
} from '../syntax/nodes.js';
import type { Tree } from '../syntax/parse.js';
import {
  type ArgumentToken,
  argumentTokens,
  parseRunningCall,
  resemblance,
  type RunningCall,
} from '../syntax/running-call.js';
import { staticValue } from '../syntax/static-value.js';
import { type Compiled, mapPositionAt, mismatched, NO_POSITION, type Origin } from './compiled.js';
import { parseAt, type ParsedLocation } from './parsed-location.js';
import { callOfOrigin } from './refine.js';

const LONGEST_MINIFIED_NAME = 3;
const LINES_ONLY = 'its source map gives lines only; build a full one';

/** The running call, and the place in the source that the maps give for it. */
interface Comparison {
  readonly compiled: Compiled;
  readonly running: RunningCall;
  readonly location: ParsedLocation;
}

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
  const exactly = parseAt(source, origin.position);
  const location = exactly ?? parseAt(source, { line: origin.position.line, column: 1 });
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

/** Whether the map leads to `call` from the running call's own tokens, and not by rounding. */
function isPrecise(comparison: Comparison, call: CallNode): boolean {
  const { compiled, running } = comparison;
  if (!compiled.map) return false;
  const mapsIntoArguments = argumentTokens(running.node)
    .flat()
    .some(({ offset }) => {
      const mapped = sourceOffsetOf(comparison, running.base + offset);
      return mapped !== undefined && mapped >= call.expression.end && mapped < call.end;
    });
  return mapsIntoArguments || isCalleeMapped(compiled, compiled.map);
}

/**
 * Whether the map leads to `call` only because it sends a whole statement to its start, as Astro's
 * does. In `run(() => debug(a))`, all of `debug(a)` then leads to `run`.
 */
function mayBeRounded({ compiled, running, location }: Comparison, call: CallNode): boolean {
  // Few maps have an entry between empty parentheses, so there the name has to decide.
  if (!running.node.arguments?.length && hasCalleeName(call, running)) return false;
  const closing = mapPositionAt(compiled, running.base + running.node.end - 1);
  const { source, position } = followMaps(compiled.source, closing);
  if (source !== location.source || offsetAt(location.source, position) !== location.offset)
    return false;
  return callsNamedIn(location.tree, location.offset, statementAround(call).end).some(
    (other) => other !== call && hasCalleeName(other, running),
  );
}

/** Whether the segment that covers the running position starts within the same callee. */
function isCalleeMapped(compiled: Compiled, map: SourceMap): boolean {
  const offset = offsetAt(compiled.source, compiled.position)!;
  const position = mapPositionAt(compiled, offset);
  const mapping = mappingAt(map, position);
  if (!mapping || (mapping.position.column === 1 && !lineHasColumns(map, position.line))) {
    return false;
  }
  const skipped = compiled.source.text.slice(
    offset - (position.column - mapping.generatedColumn),
    offset,
  );
  return !/[;{}]|[\w$)\]]\(/.test(skipped.replace(/^return\b/, ''));
}

/** Where in the source the token at a compiled offset was written, if a segment starts at it. */
function sourceOffsetOf({ compiled, location }: Comparison, offset: number): number | undefined {
  const position = mapPositionAt(compiled, offset);
  if (mappingAt(compiled.map!, position)?.generatedColumn !== position.column) return undefined;
  const original = followMaps(compiled.source, position);
  const isUsable = original.source === location.source && !original.isLineOnly;
  return isUsable ? offsetAt(location.source, original.position) : undefined;
}

/**
 * The tokens of the running arguments, under their original names where the map gives those. A token
 * matches anything if a minifier may have renamed it, or has moved it here from outside `call`.
 */
function runningTokens(comparison: Comparison, call?: CallNode): ArgumentToken[][] {
  const { compiled, running } = comparison;
  const original = (token: ArgumentToken): string | undefined => {
    if (!compiled.map) return token.text;
    const offset = running.base + token.offset;
    const mapped = sourceOffsetOf(comparison, offset);
    if (call && mapped !== undefined && (mapped < startOf(call) || mapped >= call.end))
      return undefined;
    if (!token.isName) return token.text;
    const position = mapPositionAt(compiled, offset);
    const mapping = mappingAt(compiled.map, position);
    if (mapping?.name && mapping.generatedColumn === position.column) return mapping.name;
    const mayBeRenamed =
      compiled.isBuilt &&
      token.text!.length <= LONGEST_MINIFIED_NAME &&
      isTightAt(compiled.source.text, offset);
    return mayBeRenamed ? undefined : token.text;
  };
  return argumentTokens(running.node).map((tokens) =>
    tokens.map((token) => {
      const text = original(token);
      return { ...token, text, isReplaced: text !== token.text };
    }),
  );
}

/** Whether few of the separators around an offset are followed by white space, as in minified code. */
function isTightAt(text: string, offset: number): boolean {
  const around = text.slice(Math.max(0, offset - 200), offset + 200);
  const count = (pattern: RegExp): number => around.match(pattern)?.length ?? 0;
  return count(/[,;=]\s/g) <= count(/[,;=]/g) / 4;
}

const allCalls = memoize((tree: Tree) => callsNamedIn(tree, 0, Infinity));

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

function hasCalleeName(call: CallNode, { calleeName }: RunningCall): boolean {
  if (calleeName === undefined) return false;
  const callee = skipOuterExpressions(call.expression);
  if ((memberOf(callee)?.key ?? nameOf(callee)) === calleeName) return true;
  // A compiler reads a renamed import under the name that it is exported with.
  const value = staticValue(callee);
  return !!value && 'module' in value && value.path.at(-1) === calleeName;
}
