// Puts together the frames that a tool has printed in two places.
import type { TextFrame } from '../../stack/parse-frame.js';
import { FORMATS } from './format-table.js';
import { findFrames } from './formats.js';
import { endsInsideLocation, isWrappedFrameStart } from './frame-spans.js';

/**
 * Rejoins a frame that a mail program has wrapped: `at f (/srv/ap` and then `p.js:1:2)` give
 * `at f (/srv/app.js:1:2)`. Returns `undefined` if `text` doesn't continue `start`.
 */
export function joinWrappedFrame(start: string, text: string): string | undefined {
  if (!isWrappedFrameStart(start) || text.trim() === '') return undefined;
  const separator = endsInsideLocation(start) && !start.endsWith(' ') ? '' : ' ';
  const joined = start.trimEnd() + separator + text.trimStart();
  const isComplete = findFrames(joined)[0]?.format === FORMATS.v8;
  const isClosed = /^[^(]*\([^(]*\)\s*$/.test(start);
  const isStillWrapped =
    separator === '' && !isClosed && isWrappedFrameStart(joined) && !/\s/.test(text.trim());
  return isComplete || isStillWrapped ? joined : undefined;
}

/** Playwright puts `at file:line` above a source excerpt, and the real frames below it. */
export function dropExcerptCaption(frames: TextFrame[] | undefined): void {
  if (frames?.length === 1 && frames[0]!.function === null && frames[0]!.column === null)
    frames.pop();
}

/**
 * Firefox's console gives frames no column, but ends with the throwing frame's `file:line:column`.
 * Returns whether `last` is that, in which case the first frame has got its column.
 */
export function completeThrowingFrame(frames: TextFrame[], last: TextFrame): boolean {
  const [first] = frames;
  if (first?.column !== null || first.line !== last.line) return false;
  if (!first.file?.split('?')[0]!.endsWith(`/${last.file}`)) return false;
  frames[0] = { ...first, column: last.column };
  return true;
}
