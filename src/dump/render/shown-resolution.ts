// Mapping answers for a file and a position. This adds what only the printed frame can tell: that its
// code was evaluated, that it has no place, or that a tool has mapped it already.
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Resolution } from '../map/resolution.js';

export const EVALUATED =
  'it is in evaluated code, so its place is that of the call that created the code';
const EVALUATED_SOMEWHERE =
  "it is in evaluated code, and the dump doesn't say where that was created";
const UNPLACED = 'its line in the dump gives no place that can be read';
const MAPPED_BY_TOOL =
  'this place is the one that the dump gives as its original; for its function and source, pass its source map with --maps';

export function shownResolution(frame: TextFrame, resolution: Resolution): Resolution {
  const { original, reason } = resolution;
  if (frame.unplaced) return { original: null, reason: UNPLACED };
  if (frame.printedOriginal && !original)
    return { original: { function: null, ...frame.printedOriginal }, reason: MAPPED_BY_TOOL };
  if (!frame.evaluated) return resolution;
  const { line = null, column = null } = frame.evaluatedPosition ?? {};
  const evaluated = { line, column, createdBy: original?.function ?? null };
  if (frame.file === null) return { original: null, reason: EVALUATED_SOMEWHERE, evaluated };
  return {
    ...resolution,
    original: original && { ...original, function: null },
    reason: reason ?? EVALUATED,
    evaluated,
  };
}
