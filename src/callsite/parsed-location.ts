import { isUnknown, type Unknown } from '../shared/errors.js';
import { offsetAt, type Position, type SourceText } from '../shared/position.js';
import { callAt } from '../syntax/find-call.js';
import { functionNameAt } from '../syntax/function-name.js';
import { isMinifiedAt } from '../syntax/minified.js';
import { parse, type Tree } from '../syntax/parse.js';
import { parseForLine } from '../syntax/partial-tree.js';
import { hasSameArguments } from '../syntax/same-call.js';
import { mismatched, type Origin } from './compiled.js';

/** An offset in a source file, together with the file's syntax tree. */
export interface ParsedLocation {
  readonly source: SourceText;
  readonly tree: Tree;
  readonly offset: number;
}

/**
 * Parses an origin's source. The result is unknown if that source is missing or is itself minified.
 * `parser` is `parseCallAt` where only the call at the origin is of interest.
 */
export function parseOrigin(origin: Origin, parser = parseAt): ParsedLocation | Unknown {
  const { source, position } = origin.isDisplaced ? mismatched(origin) : origin;
  if (isUnknown(source)) return source;
  const location = parser(source, position);
  if (!location) return { reason: 'its source map points outside the source' };
  if (!isMinifiedAt(location.tree, location.offset)) return location;
  // A few terse statements look minified, where their whole file might not.
  if (parser !== parseAt) return parseOrigin(origin);
  return { reason: 'it is minified and has no source map; build it with one' };
}

export function parseAt(source: SourceText, position: Position): ParsedLocation | undefined {
  const offset = offsetAt(source, position);
  return offset === undefined ? undefined : { source, tree: parse(source), offset };
}

/** Like `parseAt`, but of a large file the tree has only what bears on the calls of that line. */
export function parseCallAt(source: SourceText, position: Position): ParsedLocation | undefined {
  const offset = offsetAt(source, position);
  return offset === undefined
    ? undefined
    : { source, tree: parseForLine(source, position.line), offset };
}

/**
 * How much of a source location can be trusted, given that the file may have been edited since it
 * was compiled. The running code is compared with it:
 *
 * - `'all'`: the source is not newer, or both the arguments and the enclosing function's name
 *   match.
 * - `'call'`: the arguments match, but the function's name does not.
 * - `'nothing'`: the arguments differ, or one of the two has no call there.
 */
export function confirmedBy(
  { compiled, newer }: Origin,
  source: ParsedLocation,
): 'all' | 'call' | 'nothing' {
  if (!compiled || !newer) return 'all';
  const running = parseAt(compiled.source, compiled.position);
  if (!running) return 'nothing';
  const [runningCall, sourceCall] = [running, source].map(({ tree, offset }) =>
    callAt(tree, offset),
  );
  if (!runningCall || !sourceCall || !hasSameArguments(runningCall, sourceCall)) return 'nothing';
  // A compiler may wrap a module or a function's body in an anonymous function.
  const [runningFunction, sourceFunction] = [running, source].map(({ tree, offset }) =>
    functionNameAt(tree, offset).replace(/\.?<(?:anonymous|module)>$/, ''),
  );
  return runningFunction === sourceFunction ? 'all' : 'call';
}
