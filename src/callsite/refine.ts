// A source map gives only an approximate position. This file narrows it to the call that is
// running.
import { isUnknown } from '../shared/errors.js';
import {
  lineStarts,
  offsetAt,
  type Position,
  positionAt,
  type SourceText,
} from '../shared/position.js';
import { followMaps } from '../source/originals.js';
import { nextSegmentColumn } from '../source/source-map.js';
import { parseAround } from '../syntax/excerpts.js';
import {
  callAt,
  type CallNode,
  callsNamedIn,
  isCallPosition,
  methodNameBefore,
  nameOffset,
} from '../syntax/find-call.js';
import { parse } from '../syntax/parse.js';
import { hasSameArguments } from '../syntax/same-call.js';
import { withinCallChain } from './minifiers.js';
import type { Origin } from './origin.js';
import { parseAt, type ParsedLocation } from './parsed-location.js';

/** The call at an origin, or `undefined` if there is none or it is not certain which one it is. */
export function callOfOrigin(origin: Origin, location: ParsedLocation): CallNode | undefined {
  const { source, tree, offset } = location;
  const call = callAt(tree, offset);
  if (origin.exact) return call && isCallPosition(call, offset) ? call : undefined;
  if (source.byteOrderMark && origin.position.line === 1) {
    // Some compilers count a byte-order mark as a column and some don't, so both must be tried.
    const shifted = callAt(tree, offset - 1);
    return call && shifted && call !== shifted ? undefined : (call ?? shifted);
  }
  return call && withinCallChain(origin, location, call);
}

/**
 * Corrects an origin's position where its map has no columns, or no mapping for a method's name.
 */
export function refinePosition(origin: Origin): Origin {
  if (origin.isLineOnly) return findCallOnLine(origin);
  const {
    compiled,
    steps: [step],
  } = origin;
  const column = compiled && step && nextSegmentColumn(step.map, compiled.position);
  if (!column) return origin;
  const next = followMaps(compiled.source, { line: compiled.position.line, column });
  const position =
    !isUnknown(next.source) &&
    next.source === origin.source &&
    methodPositionBefore(next.source, next.position, column - compiled.position.column);
  return position ? { ...origin, position } : origin;
}

/**
 * The position of the method name in a call whose first argument is at `argument`. `distance` is
 * the number of columns from name to argument in the generated code; see `methodNameBefore`.
 */
export function methodPositionBefore(
  source: SourceText,
  argument: Position,
  distance: number,
): Position | undefined {
  const at = offsetAt(source, argument);
  if (at === undefined) return undefined;
  const { tree, offset } = parseAround(source, at);
  const name = methodNameBefore(tree, offset, distance);
  return name === undefined ? undefined : positionAt(source, at - (offset - name));
}

/**
 * For a map that gives lines only, moves the origin to the one call on its line that has the same
 * arguments as the running call. If there is not exactly one, the source becomes unknown.
 */
function findCallOnLine(origin: Origin): Origin {
  const { source, position, compiled } = origin;
  if (isUnknown(source)) return origin;
  const running = compiled && parseAt(compiled.source, compiled.position);
  const runningCall = running && callAt(running.tree, running.offset);
  const starts = lineStarts(source);
  const onLine = callsNamedIn(
    parse(source),
    starts[position.line - 1] ?? Infinity,
    starts[position.line] ?? Infinity,
  );
  const matching = runningCall ? onLine.filter((call) => hasSameArguments(runningCall, call)) : [];
  const only = matching.length === 1 ? matching[0] : undefined;
  if (!only)
    return { ...origin, source: { reason: 'its source map gives lines only; build a full one' } };
  return { ...origin, position: positionAt(source, nameOffset(only)) };
}
