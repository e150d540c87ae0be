// Log services export their newest row first. Where each row is one line of output, that turns a
// trace upside down. The rows are not put back, since those with equal times may be in either order.
import { findFrames } from './formats.js';

const TIME = /^\s*\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d/;

export const REVERSED_ROWS_NOTE =
  'the newest row comes first, so a trace that spans rows is upside down and has the wrong message; export the oldest row first';

/** Returns a function that takes each row's values, and says whether the row is older than a lone frame just above it. */
export function reversedRowDetector(): (values: readonly string[]) => boolean {
  let timeOfFrame = NaN;
  return (values) => {
    const time = Date.parse(values.find((value) => TIME.test(value)) ?? '');
    const isReversed = time < timeOfFrame;
    timeOfFrame = values.some(isLoneFrame) ? time : NaN;
    return isReversed;
  };
}

/** A line of a stack keeps its indentation, which a column for each error's first frame lacks. */
function isLoneFrame(value: string): boolean {
  return /^[ \t]{2,}\S.*$/.test(value) && findFrames(value).length === 1;
}
