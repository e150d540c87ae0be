// Replaces the frames in a log with their originals, and leaves every other character as it is.
import { displayPath } from '../../print/paths.js';
import { escapeLine, jsonLine } from '../../print/text.js';
import { memoize } from '../../shared/cache.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { formatFrame } from '../parse/formats.js';
import { readRow, writeCell } from '../parse/csv.js';
import { encodeForBlock } from '../parse/encodings.js';
import type { Span } from '../parse/json-tokens.js';
import { type FrameMatch, locateFrames } from '../parse/locate-frames.js';
import type { DecodedPart } from '../parse/log-parts.js';
import { locateSentryFrames, SENTRY_HINT, type SentryFrameMatch } from '../parse/sentry.js';
import { COLOR_CODE } from '../parse/unescape.js';
import type { FramePlace } from '../trace.js';

const RAW_OR_ESCAPED_COLOR = new RegExp(`${COLOR_CODE.source}|\\\\+u001[bB]\\[[\\d;]{0,64}m`, 'g');

/** The frames in a text, and a function that gives the new text once their maps are at hand. */
export interface RewritePlan {
  readonly frames: readonly TextFrame[];
  /** A frame that has no original is kept. */
  readonly apply: (originalOf: (frame: TextFrame) => FramePlace | null) => string;
}

interface Edit extends Span {
  readonly text: string;
}

/** Converts new text to the encoding of the text around it. */
type Encode = (text: string) => string;

export function planRewrite(part: DecodedPart): RewritePlan {
  const encode: Encode = (text) => encodeForBlock(part, text);
  if (part.kind === 'skipped') return { frames: [], apply: () => part.text };
  return part.kind === 'row'
    ? planRow(part.text, part.table.separator, encode)
    : planText(part.text, encode);
}

function planRow(text: string, separator: string, encode: Encode): RewritePlan {
  const cells = (readRow(text, 0, separator)?.cells ?? [])
    .map((cell) => ({ cell, plan: planText(cell.value, encode) }))
    .filter(({ plan }) => plan.frames.length > 0);
  return {
    frames: cells.flatMap(({ plan }) => plan.frames),
    apply(originalOf) {
      const edits = cells.map(({ cell, plan }) => ({
        ...cell,
        text: writeCell(cell, plan.apply(originalOf), separator),
      }));
      return applyEdits(text, edits);
    },
  };
}

function planText(text: string, encode: Encode): RewritePlan {
  const matches = locateFrames(text);
  const objects = text.includes('"') && SENTRY_HINT.test(text) ? locateSentryFrames(text) : [];
  return {
    frames: matches.map(({ found }) => found.frame).concat(objects.map(({ frame }) => frame)),
    apply(originalOf) {
      const edits: Edit[] = [];
      for (const match of matches) {
        const original = originalOf(match.found.frame);
        if (original) edits.push(frameEdit(text, match, original, encode));
      }
      for (const match of objects) {
        const original = originalOf(match.frame);
        if (original) edits.push(...sentryEdits(match, original, encode));
      }
      if (objects.length > 0) edits.sort((left, right) => left.start - right.start);
      return applyEdits(text, edits);
    },
  };
}

function frameEdit(text: string, match: FrameMatch, original: FramePlace, encode: Encode): Edit {
  const { found, start, end } = match;
  const name = original.function ?? found.frame.function;
  const replacement = formatFrame(found, match.text, name, originalLocationText(original));
  // The old frame's colour codes are repeated, so that the text after it keeps its colour.
  const colors = text.slice(start, end).match(RAW_OR_ESCAPED_COLOR)?.join('') ?? '';
  return { start, end, text: encode(match.escape(escapeLine(replacement))) + colors };
}

/** Replaces the values that a frame object has, and adds no member to it. */
function sentryEdits({ values }: SentryFrameMatch, original: FramePlace, encode: Encode): Edit[] {
  const file = displayPath(original.file ?? '<unknown>');
  const mapped = {
    ...(original.function !== null && { function: original.function }),
    filename: file,
    abs_path: file,
    absPath: file,
    lineno: original.line,
    lineNo: original.line,
    colno: original.column,
    colNo: original.column,
  };
  return Object.entries(mapped).flatMap(([key, value]) => {
    const span = values.get(key);
    return span ? [{ ...span, text: encode(jsonLine(value)) }] : [];
  });
}

/** The edits are in order. One that overlaps the one before is dropped. */
function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let offset = 0;
  for (const edit of edits) {
    if (edit.start < offset) continue;
    result += text.slice(offset, edit.start) + edit.text;
    offset = edit.end;
  }
  return result + text.slice(offset);
}

const originalLocationText = memoize(({ file, line, column }: FramePlace): string =>
  [displayPath(file ?? '<unknown>'), line, column].filter((part) => part !== null).join(':'),
);
