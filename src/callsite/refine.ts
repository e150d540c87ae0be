// A source map gives only an approximate position. This file narrows it to the call that is
// running.
import { isUnknown } from '../shared/errors.js';
import { offsetAt, type Position, positionAt, type SourceText } from '../shared/position.js';
import { followMaps } from '../source/originals.js';
import { nextSegmentColumn } from '../source/source-map.js';
import { parseAround } from '../syntax/excerpts.js';
import { callAt, type CallNode, isCallPosition, methodNameBefore } from '../syntax/find-call.js';
import { mapPositionAt, type Origin } from './compiled.js';
import { withinCallChain } from './minifiers.js';
import type { ParsedLocation } from './parsed-location.js';

/** The call at an origin, or `undefined` if there is none or it is not certain which one it is. */
export function callOfOrigin(origin: Origin, location: ParsedLocation): CallNode | undefined {
  const { source, tree, offset } = location;
  if (origin.hasNoCall) return undefined;
  const call = callAt(tree, offset);
  if (origin.exact) return call && isCallPosition(call, offset) ? call : undefined;
  if (source.byteOrderMark && origin.position.line === 1) {
    // Some compilers count a byte-order mark as a column and some don't, so both must be tried.
    const shifted = callAt(tree, offset - 1);
    return call && shifted && call !== shifted ? undefined : (call ?? shifted);
  }
  return call && withinCallChain(origin, location, call);
}

/** Corrects an origin's position where its map has no mapping for a method's name. */
export function refinePosition(origin: Origin): Origin {
  const { compiled } = origin;
  if (!compiled?.map || origin.isLineOnly) return origin;
  const at = mapPositionAt(compiled, offsetAt(compiled.source, compiled.position) ?? 0);
  const column = nextSegmentColumn(compiled.map, at);
  if (!column) return origin;
  const next = followMaps(compiled.source, { line: at.line, column });
  const position =
    !isUnknown(next.source) &&
    next.source === origin.source &&
    methodPositionBefore(next.source, next.position, column - at.column);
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
