// What is known about where a piece of running code was written.
import { offsetAt, type Position, positionAt, type SourceText } from '../shared/position.js';
import { isDisplaced } from '../source/displacement.js';
import type { Original } from '../source/originals.js';
import type { SourceMap } from '../source/source-map.js';

/** Where a piece of running code was written. Line 0 means that only the file is known. */
export interface Origin extends Original {
  /** The position is the engine's own in this same text, and no source map has rounded it. */
  readonly exact?: boolean;
  /** The running text, where it was compiled from the source and can be had. */
  readonly compiled?: Compiled;
  /** The source file is newer than the compiled code, so it may have been edited since the build. */
  readonly newer?: boolean;
  /** The strings around the running code show that its map is off, so the position is in doubt. */
  readonly isDisplaced?: boolean;
  /** No call of the source is proven to be running, even if the position is at one. */
  readonly hasNoCall?: boolean;
}

export interface Compiled {
  readonly source: SourceText;
  /** The position of the running code in that text. */
  readonly position: Position;
  /** The text's own map. It is missing where a runner keeps the map to itself. */
  readonly map?: SourceMap;
  /** The position that the engine and the map give to the first character, which a runner may move. */
  readonly start?: Position;
  /** It is a file that a build wrote. A runner that compiles in memory doesn't shorten names. */
  readonly isBuilt?: boolean;
}

export const NO_POSITION: Position = { line: 0, column: 0 };
const TEXT_START: Position = { line: 1, column: 1 };

/** The reason given when the source on disk no longer matches the running code. */
export const EDITED = 'the file has changed since its code was loaded; build or run it again';

const MISMATCHED =
  'its source map does not match its code; make each build step that edits the code emit a map';

/** The origin with only its file left, since its map doesn't fit the source. */
export function mismatched(origin: Origin): Origin {
  return {
    ...origin,
    position: NO_POSITION,
    source: { reason: origin.newer ? EDITED : MISMATCHED },
  };
}

/** The position that the engine and the map give to an offset in the compiled text. */
export function mapPositionAt(
  { source, start = TEXT_START }: Pick<Compiled, 'source' | 'start'>,
  offset: number,
): Position {
  const { line, column } = positionAt(source, offset);
  return { line: line + start.line - 1, column: line === 1 ? column + start.column - 1 : column };
}

/** The inverse of `mapPositionAt`: where an engine's or a map's position is in the text itself. */
export function textPositionOf({ line, column }: Position, start = TEXT_START): Position {
  return {
    line: line - start.line + 1,
    column: line === start.line ? column - start.column + 1 : column,
  };
}

/** The origin with `isDisplaced` set. */
export function checkDisplacement(origin: Origin): Origin {
  const { compiled, steps } = origin;
  if (!compiled?.map || !steps[0]) return origin;
  const { source, start } = compiled;
  const position = mapPositionAt(compiled, offsetAt(source, compiled.position) ?? 0);
  const offsetOf = (at: Position): number | undefined =>
    offsetAt(source, textPositionOf(at, start));
  return { ...origin, isDisplaced: isDisplaced(steps[0], position, source.text, offsetOf) };
}
