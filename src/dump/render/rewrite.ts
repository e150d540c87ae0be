// Replaces the frames in a log with their originals, and leaves every other character as it is.
import { displayPath } from '../../print/paths.js';
import { escapeLine } from '../../print/text.js';
import { memoize } from '../../shared/cache.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import { formatFrame } from '../parse/formats.js';
import type { FrameMatch } from '../parse/locate-frames.js';
import { COLOR_CODE } from '../parse/unescape.js';
import type { FramePlace } from '../trace.js';

const RAW_OR_ESCAPED_COLOR = new RegExp(`${COLOR_CODE.source}|\\\\+u001[bB]\\[[\\d;]{0,64}m`, 'g');

/** A frame that has no original is kept. `encode` converts a replacement to the encoding of `text`. */
export function replaceFrames(
  text: string,
  matches: readonly FrameMatch[],
  originalOf: (frame: TextFrame) => FramePlace | null,
  encode: (text: string) => string,
): string {
  let result = '';
  let offset = 0;
  for (const match of matches) {
    const { found, start, end } = match;
    const original = originalOf(found.frame);
    if (!original) continue;
    const name = original.function ?? found.frame.function;
    const replacement = formatFrame(found, match.text, name, originalLocationText(original));
    // The old frame's colour codes are repeated, so that the text after it keeps its colour.
    const colors = text.slice(start, end).match(RAW_OR_ESCAPED_COLOR)?.join('') ?? '';
    result += text.slice(offset, start) + encode(match.escape(escapeLine(replacement))) + colors;
    offset = end;
  }
  return result + text.slice(offset);
}

const originalLocationText = memoize(({ file, line, column }: FramePlace): string =>
  [displayPath(file ?? '<unknown>'), line, column].filter((part) => part !== null).join(':'),
);
