// Turns a position in an original source into a frame, by finding the function around it.
import { lineStarts, offsetAt, type Position, type SourceText } from '../../shared/position.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { parseAround } from '../../syntax/excerpts.js';
import { functionNameAt, functionNameOnLine } from '../../syntax/function-name.js';
import { isMinifiedAt } from '../../syntax/minified.js';
import type { FramePlace, Trace, TraceFrame } from '../trace.js';
import type { Fit } from './mapping-evidence.js';

/** The result of mapping one frame: the public fields, and those that only the renderers need. */
export interface Resolution extends Omit<TraceFrame, 'generated'> {
  /** The original file's text, if it was found and has the frame's position. */
  readonly source?: SourceText;
  /** Set for a frame that is not the application's own. */
  readonly external?: 'runtime' | 'library';
  /** Lines that are ready to print under the frame, such as its variables. */
  readonly details?: readonly string[];
  /** How the frame fits the map that was found for it. */
  readonly match?: {
    readonly fit: Fit;
    /** The map's path or URL. */
    readonly map: string;
    /** As in `FoundScript`. */
    readonly sharedParts: number | undefined;
  };
}

export type ResolvedFrame = Resolution & { readonly generated: TextFrame };

export interface ResolvedTrace extends Trace<ResolvedFrame> {
  cause?: ResolvedTrace;
  errors?: ResolvedTrace[];
  /** A remark to show under the frames. */
  readonly note?: string;
}

export const ANOTHER_BUILD =
  'its source map may be from another build; pass the maps of the build that wrote this dump';

/** Adds a warning, if there is one, to any that the frame has already. */
export function withWarning(found: Resolution, warning: string | undefined): Resolution {
  if (warning === undefined) return found;
  return { ...found, warning: found.warning ? `${found.warning}; also, ${warning}` : warning };
}

/** A file with no map is its own original: it is a plain script, or the trace was mapped already. */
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

/** Names the function at a position. With `isLineOnly`, the column is not known and is ignored. */
export function resolveInSource(
  { file, script }: { file: string | null; script: SourceText | undefined },
  position: Position,
  isLineOnly: boolean,
): Resolution {
  const original: FramePlace = { function: null, file, ...position };
  if (!script)
    return { original, reason: "its source is unavailable; pass the project's folder with --root" };
  const parsed = parseAtPosition(script, position);
  if (!parsed) {
    return {
      original,
      reason:
        'the source that was found has no such position; use the sources of the build that wrote this dump',
    };
  }
  if (isMinified(script, parsed)) {
    return {
      original,
      reason: 'it is minified, and no source map was found for it; pass one with --maps',
    };
  }
  const isParsable = !/\.(?:coffee|html?)$/.test(script.file);
  const name = isLineOnly
    ? functionNameOnLine(parsed.tree, parsed.offset)
    : functionNameAt(parsed.tree, parsed.offset);
  return {
    original: { ...original, function: isParsable ? (name ?? null) : null },
    source: script,
  };
}

/** Long lines are required too, because terse code that a person wrote still has its real names. */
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
