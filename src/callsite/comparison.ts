// The evidence that proof.ts weighs: what the map says of each token of the running call.
import { memoize } from '../shared/cache.js';
import { offsetAt } from '../shared/position.js';
import { followMaps } from '../source/originals.js';
import { lineHasColumns, mappingAt, type SourceMap } from '../source/source-map.js';
import { type CallNode, callsNamedIn } from '../syntax/find-call.js';
import {
  memberOf,
  nameOf,
  skipOuterExpressions,
  startOf,
  statementAround,
} from '../syntax/nodes.js';
import type { Tree } from '../syntax/parse.js';
import { type ArgumentToken, argumentTokens, type RunningCall } from '../syntax/running-call.js';
import { staticValue } from '../syntax/static-value.js';
import { type Compiled, mapPositionAt } from './compiled.js';
import type { ParsedLocation } from './parsed-location.js';

const LONGEST_MINIFIED_NAME = 3;

/** The running call, and the place in the source that the maps give for it. */
export interface Comparison {
  readonly compiled: Compiled;
  readonly running: RunningCall;
  readonly location: ParsedLocation;
}

/** Whether the map leads to `call` from the running call's own tokens, and not by rounding. */
export function isPrecise(comparison: Comparison, call: CallNode): boolean {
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
export function mayBeRounded({ compiled, running, location }: Comparison, call: CallNode): boolean {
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
export function sourceOffsetOf(
  { compiled, location }: Comparison,
  offset: number,
): number | undefined {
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
export function runningTokens(comparison: Comparison, call?: CallNode): ArgumentToken[][] {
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
export function isTightAt(text: string, offset: number): boolean {
  const around = text.slice(Math.max(0, offset - 200), offset + 200);
  const count = (pattern: RegExp): number => around.match(pattern)?.length ?? 0;
  return count(/[,;=]\s/g) <= count(/[,;=]/g) / 4;
}

export const allCalls = memoize((tree: Tree) => callsNamedIn(tree, 0, Infinity));

export function hasCalleeName(call: CallNode, { calleeName }: RunningCall): boolean {
  if (calleeName === undefined) return false;
  const callee = skipOuterExpressions(call.expression);
  if ((memberOf(callee)?.key ?? nameOf(callee)) === calleeName) return true;
  // A compiler reads a renamed import under the name that it is exported with.
  const value = staticValue(callee);
  return !!value && 'module' in value && value.path.at(-1) === calleeName;
}
