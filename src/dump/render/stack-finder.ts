// Groups the frames that `--rewrite` finds into stacks, so that they can be weighed together.
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Span } from '../parse/json-tokens.js';

interface Line extends Span {
  readonly plan: { readonly frames: readonly TextFrame[]; readonly isApplied: () => boolean };
}

const FRAME_WITHOUT_POSITION = /\s{2}at \S|\[native code\]/;
const LONGEST_GAP = 400;
const CARRIED_FRAMES = 50;

/** A line with several frames is a stack, and so is a run of lines with one frame each. */
export class StackFinder {
  /** The frames that the previous text ended with. Their stack may go on in the next one. */
  #carried: readonly TextFrame[] = [];

  /** The stacks of several frames that have a line which was not rewritten before. */
  newIn(text: string, lines: readonly Line[]): TextFrame[][] {
    const stacks: TextFrame[][] = [];
    let stack = [...this.#carried];
    let isNew = false;
    let end = 0;
    const close = (): void => {
      if (isNew && stack.length > 1) stacks.push(stack);
      stack = [];
      isNew = false;
    };
    for (const line of lines) {
      const { frames, isApplied } = line.plan;
      if (frames.length !== 1 || !holdsOnlyFrames(text, end, line.start)) close();
      for (const frame of frames) stack.push(frame);
      isNew ||= !isApplied();
      if (frames.length !== 1) close();
      end = line.end;
    }
    this.#carried = holdsOnlyFrames(text, end, text.length) ? stack.slice(-CARRIED_FRAMES) : [];
    close();
    return stacks;
  }
}

/** Frames without a position, such as `at Array.map (<anonymous>)`, don't end a stack. */
function holdsOnlyFrames(text: string, start: number, end: number): boolean {
  if (end - start > LONGEST_GAP) return false;
  const gap = text.slice(start, end);
  return (
    gap === '\n' ||
    gap.split(/[\r\n]+/).every((line) => line === '' || FRAME_WITHOUT_POSITION.test(line))
  );
}
