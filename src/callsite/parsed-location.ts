import { isUnknown, type Unknown } from '../shared/errors.js';
import { offsetAt, type Position, type SourceText } from '../shared/position.js';
import { callAt } from '../syntax/find-call.js';
import { functionNameAt } from '../syntax/function-name.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { parse, type Tree } from '../syntax/parse.js';
import { hasSameArguments } from '../syntax/same-call.js';
import type { Origin } from './origin.js';

/** A place in a parsed source. */
export interface ParsedLocation {
  readonly source: SourceText;
  readonly tree: Tree;
  readonly offset: number;
}

/** Parses an origin, unless its text is missing or is not what anybody typed. */
export function parseOrigin({ source, position }: Origin): ParsedLocation | Unknown {
  if (isUnknown(source)) return source;
  const reading = parseAt(source, position);
  if (!reading) return { reason: 'its source map points outside the source' };
  return isMinifiedAt(reading.tree, reading.offset)
    ? { reason: 'it is minified and has no source map; build it with one' }
    : reading;
}

export function parseAt(source: SourceText, position: Position): ParsedLocation | undefined {
  const offset = offsetAt(source, position);
  return offset === undefined ? undefined : { source, tree: parse(source), offset };
}

/** How far the running code confirms a source that may have been edited since it was compiled. */
export function confirmedBy(
  { compiled, newer }: Origin,
  source: ParsedLocation,
): 'all' | 'call' | 'nothing' {
  if (!compiled || !newer) return 'all';
  const running = parseAt(compiled.source, compiled.position);
  if (!running) return 'nothing';
  const [ran, written] = [running, source].map(({ tree, offset }) => callAt(tree, offset));
  if (!ran || !written || !hasSameArguments(ran, written)) return 'nothing';
  // A compiler may wrap a module or a function's body in an anonymous function.
  const [ranIn, writtenIn] = [running, source].map(({ tree, offset }) =>
    functionNameAt(tree, offset).replace(/\.?<(?:anonymous|module)>$/, ''),
  );
  return ranIn === writtenIn ? 'all' : 'call';
}
