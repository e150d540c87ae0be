import { isUnknown, type Unknown } from '../errors.js';
import { lineStarts, offsetAt, type Position, positionAt, type SourceText } from '../position.js';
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
import { functionNameAt } from '../syntax/function-name.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { parse, type Tree } from '../syntax/parse.js';
import { hasSameArguments } from '../syntax/same-call.js';
import { withinCallChain } from './minifiers.js';
import type { Origin } from './origin.js';

/** A place in a parsed source. */
export interface Reading {
  readonly source: SourceText;
  readonly tree: Tree;
  readonly offset: number;
}

/** Parses an origin, unless its text is missing or is not what anybody typed. */
export function readOrigin({ source, position }: Origin): Reading | Unknown {
  if (isUnknown(source)) return source;
  const reading = readAt(source, position);
  if (!reading) return { reason: 'its source map points outside the source' };
  return isMinifiedAt(reading.tree, reading.offset)
    ? { reason: 'it is minified and has no source map; build it with one' }
    : reading;
}

function readAt(source: SourceText, position: Position): Reading | undefined {
  const offset = offsetAt(source, position);
  return offset === undefined ? undefined : { source, tree: parse(source), offset };
}

/** How far the running code confirms a source that may have been edited since it was compiled. */
export function confirmedBy(
  { compiled, newer }: Origin,
  source: Reading,
): 'all' | 'call' | 'nothing' {
  if (!compiled || !newer) return 'all';
  const running = readAt(compiled.source, compiled.position);
  if (!running) return 'nothing';
  const [ran, written] = [running, source].map(({ tree, offset }) => callAt(tree, offset));
  if (!ran || !written || !hasSameArguments(ran, written)) return 'nothing';
  // A compiler may wrap a module or a function's body in an anonymous function.
  const [ranIn, writtenIn] = [running, source].map(({ tree, offset }) =>
    functionNameAt(tree, offset).replace(/\.?<(?:anonymous|module)>$/, ''),
  );
  return ranIn === writtenIn ? 'all' : 'call';
}

/** The call that an origin stands for, if it is certain that it stands for that one. */
export function callOfOrigin(origin: Origin, reading: Reading): CallNode | undefined {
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
export function sharpened(origin: Origin): Origin {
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
  const running = compiled && readAt(compiled.source, compiled.position);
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
