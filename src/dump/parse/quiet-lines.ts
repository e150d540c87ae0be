// Passes over the long stretches of a log that hold no frame, without looking at each line.
import { searchPosition } from './colons.js';
import { POSITION_HINT } from './formats.js';

/** More lines than a message, a trace's tail or a silent stream can take. */
const MARGIN_LINES = 250;
/** A frame that has no column, and is not a URL's port; and a frame in WebAssembly. */
const LINE_ONLY_HINT = /:(?=\d)(?:(?<=\.[a-z]\w{0,9}(?:\?\S{0,99})?:)(?<!\/\/[\w.-]{1,99}:)|0x)/;
const NO_PLACE_HINT = /\((?:native|<anonymous>|index \d|unknown|created by )/;
const ANY_POSITION_HINT = new RegExp(`${POSITION_HINT.source}|${LINE_ONLY_HINT.source}`, 'g');

function mayHoldFrame(text: string): boolean {
  return (
    searchPosition(ANY_POSITION_HINT, text, 0) >= 0 ||
    (text.includes('"') && /"line[nN]o[\\"]/.test(text)) ||
    (text.includes('(') && NO_PLACE_HINT.test(text)) ||
    (text.includes('[') && text.includes(' code]'))
  );
}

/** How many lines a text ends with, up to `MARGIN_LINES`, and the offset at which they start. */
function lastLines(text: string): { count: number; start: number } {
  let count = 0;
  let end = text.length - 1;
  for (; count < MARGIN_LINES && end >= 0; count++)
    end = end > 0 ? text.lastIndexOf('\n', end - 1) : -1;
  return { count, start: end + 1 };
}

/** Of a run of blocks without frames, only the lines near its start and near its end are read. */
export class QuietLineFilter {
  /** How many lines without a frame were passed on since the last block that may have held one. */
  #passedCount = 0;
  #held: { text: string; count: number }[] = [];
  #heldCount = 0;

  /** The lines to read now, given the next block of whole lines. */
  filter(text: string): string {
    if (mayHoldFrame(text)) return this.release() + text;
    const { count, start } = lastLines(text);
    if (this.#passedCount < MARGIN_LINES) {
      this.#passedCount += count;
      return text;
    }
    this.#held.push({ text: text.slice(start), count });
    this.#heldCount += count;
    while (this.#heldCount - this.#held[0]!.count >= MARGIN_LINES)
      this.#heldCount -= this.#held.shift()!.count;
    return '';
  }

  /** The lines that were held back because they may be the message of the next trace. */
  release(): string {
    this.#passedCount = this.#heldCount = 0;
    return this.#held.splice(0).reduce((lines, { text }) => lines + text, '');
  }
}
