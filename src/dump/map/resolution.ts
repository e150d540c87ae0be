// What a position in an original source comes to.
import { lineStarts, offsetAt, type Position, type SourceText } from '../../shared/position.js';
import { parseAround } from '../../syntax/excerpts.js';
import { callAt } from '../../syntax/find-call.js';
import { functionNameAt, functionNameOnLine } from '../../syntax/function-name.js';
import { isMinifiedAt } from '../../syntax/minified.js';
import type { FramePlace, TraceFrame } from '../trace.js';

/** What a frame's place comes to, with what a renderer needs besides. */
export interface Resolution extends Omit<TraceFrame, 'generated'> {
  readonly source?: SourceText;
  /** Set for a frame that is not the application's own. */
  readonly external?: 'runtime' | 'library';
}

/** A file without a map: a plain script, or a source that the dump names because it is mapped already. */
export function resolveWithoutMap(
  script: SourceText,
  line: number,
  column: number | null,
): Resolution {
  const found = resolveInSource(
    { file: script.file, script },
    { line, column: column ?? 1 },
    column === null,
  );
  return found.source
    ? { ...found, original: { ...found.original!, column } }
    : { original: null, reason: found.reason };
}

/** With `coarse`, the column says nothing. */
export function resolveInSource(
  { file, script }: { file: string | null; script: SourceText | undefined },
  position: Position,
  coarse: boolean,
): Resolution {
  const original: FramePlace = { function: null, file, ...position };
  if (!script)
    return { original, reason: "its source is unavailable; pass the project's folder with --root" };
  const reading = parseAtPosition(script, position);
  if (!reading) {
    return {
      original,
      reason:
        'the source that was found has no such position; use the sources of the build that wrote this dump',
    };
  }
  if (isMinified(script, reading)) {
    return {
      original,
      reason: 'it is minified, and no source map was found for it; pass one with --maps',
    };
  }
  const isParsed = !/\.(?:coffee|astro|html?)$/.test(script.file);
  const name = coarse
    ? functionNameOnLine(reading.tree, reading.offset)
    : functionNameAt(reading.tree, reading.offset);
  return { original: { ...original, function: isParsed ? (name ?? null) : null }, source: script };
}

/** An engine points between a map's entries only at a call's parenthesis. */
export function isOutsideAnyCall({ original, source }: Resolution): boolean {
  const reading = source && parseAtPosition(source, original as Position);
  return reading !== undefined && !callAt(reading.tree, reading.offset);
}

/** A tight style by hand has many short lines, and its names are the real ones. */
function isMinified(script: SourceText, { tree, offset }: ReturnType<typeof parseAround>): boolean {
  const lineCount = lineStarts(script).length;
  return (lineCount <= 3 || script.text.length / lineCount > 100) && isMinifiedAt(tree, offset);
}

function parseAtPosition(
  source: SourceText,
  position: Position,
): ReturnType<typeof parseAround> | undefined {
  const offset = offsetAt(source, position);
  return offset === undefined ? undefined : parseAround(source, offset);
}
