// Passes over the long stretches of a log that hold no frame, without looking at each line.
import { POSITION_HINT } from './formats.js';
import { SENTRY_HINT } from './sentry.js';

/** More lines than a message, a trace's tail or a silent stream can take. */
const MARGIN_LINES = 250;
/** A frame that has no column, and is not a URL's port; and a frame in WebAssembly. */
const LINE_ONLY_HINT = /:(?=\d)(?:(?<=\.[a-z]\w{0,9}(?:\?\S{0,99})?:)(?<!\/\/[\w.-]{1,99}:)|0x)/;
const NO_PLACE_HINT = /\((?:native|<anonymous>|index \d|unknown)/;

function mayHoldFrame(text: string): boolean {
  return (
    POSITION_HINT.test(text) ||
    LINE_ONLY_HINT.test(text) ||
    (text.includes('"') && (SENTRY_HINT.test(text) || /\\"line[nN]o\\/.test(text))) ||
    (text.includes('(') && NO_PLACE_HINT.test(text)) ||
    (text.includes('[') && text.includes(' code]'))
  );
}

/** The offset of the last `MARGIN_LINES` lines, or 0 if the text has no more than those. */
function startOfMargin(text: string): number {
  let offset = text.length;
  for (let count = 0; count <= MARGIN_LINES && offset > 0; count++)
    offset = text.lastIndexOf('\n', offset - 1);
  return offset > 0 ? offset + 1 : 0;
}

/** Of a run of blocks without frames, only the first is read whole, and the last lines of the last. */
export class QuietLineFilter {
  #isQuiet = false;
  #margin = '';

  /** The lines to read now, given the next block of whole lines. */
  filter(text: string): string {
    const start = startOfMargin(text);
    const isQuiet = start > 0 && !mayHoldFrame(text);
    if (!isQuiet || !this.#isQuiet) {
      const lines = this.release() + text;
      this.#isQuiet = isQuiet;
      return lines;
    }
    this.#margin = text.slice(start);
    return '';
  }

  /** The lines that were held back because they may be the message of the next trace. */
  release(): string {
    const margin = this.#margin;
    this.#margin = '';
    this.#isQuiet = false;
    return margin;
  }
}
