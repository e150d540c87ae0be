// From the position that a source map gives to the very call that is running.
import { isUnknown } from '../shared/errors.js';
import {
  lineStarts,
  offsetAt,
  type Position,
  positionAt,
  type SourceText,
} from '../shared/position.js';
import { followMaps } from '../source/originals.js';
import { nextEntryColumn } from '../source/source-map.js';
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

/** The call that an origin stands for, if it is certain that it stands for that one. */
export function callOfOrigin(origin: Origin, reading: ParsedLocation): CallNode | undefined {
  const { source, tree, offset } = reading;
  const call = callAt(tree, offset);
  if (origin.exact) return call && isCallPosition(call, offset) ? call : undefined;
  if (source.byteOrderMark && origin.position.line === 1) {
    // Some compilers count the mark as a column, and some don't.
    const shifted = callAt(tree, offset - 1);
    return call && shifted && call !== shifted ? undefined : (call ?? shifted);
  }
  return call && withinCallChain(origin, reading, call);
}

/** Makes up for what a map leaves out. */
export function refinePosition(origin: Origin): Origin {
  if (origin.coarse) return onItsLine(origin);
  const {
    compiled,
    steps: [step],
  } = origin;
  const column = compiled && step && nextEntryColumn(step.map, compiled.position);
  if (!column) return origin;
  const next = followMaps(compiled.source, { line: compiled.position.line, column });
  const position =
    !isUnknown(next.source) &&
    next.source === origin.source &&
    methodBefore(next.source, next.position, column - compiled.position.column);
  return position ? { ...origin, position } : origin;
}

/** See `methodNameBefore`. */
export function methodBefore(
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

/** For a map that gives lines only: the one call on that line which says what the running call says. */
function onItsLine(origin: Origin): Origin {
  const { source, position, compiled } = origin;
  if (isUnknown(source)) return origin;
  const running = compiled && parseAt(compiled.source, compiled.position);
  const ran = running && callAt(running.tree, running.offset);
  const starts = lineStarts(source);
  const onLine = callsNamedIn(
    parse(source),
    starts[position.line - 1] ?? Infinity,
    starts[position.line] ?? Infinity,
  );
  const alike = ran ? onLine.filter((call) => hasSameArguments(ran, call)) : [];
  const only = alike.length === 1 ? alike[0] : undefined;
  if (!only)
    return { ...origin, source: { reason: 'its source map gives lines only; build a full one' } };
  return { ...origin, position: positionAt(source, nameOffset(only)) };
}
