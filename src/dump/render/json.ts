// The public form of a trace, which `symbolicate` returns and `--json` prints.
import { jsonLine } from '../../print/text.js';
import type { TextFrame } from '../../stack/parse-frame.js';
import type { Resolution, ResolvedTrace } from '../map/resolution.js';
import { mapFrames, type TraceFrame } from '../trace.js';
import { shownResolution } from './shown-resolution.js';

/** Copies only the public fields, so that a caller can't change a cached object. */
export function toPublicFrame(frame: TextFrame, resolution: Resolution): TraceFrame {
  const { function: name, file, line, column } = frame;
  const { original, reason, warning, evaluated } = shownResolution(frame, resolution);
  return {
    generated: { function: name, file, line, column },
    original: original && { ...original },
    ...(reason !== undefined && { reason }),
    ...(warning !== undefined && { warning }),
    ...(evaluated && { evaluated }),
  };
}

/** One line of JSON. `count` is the number of times that the crash occurred, with `--group`. */
export function renderTraceAsJson(trace: ResolvedTrace, count: number | undefined): string {
  return jsonLine({ count, ...mapFrames(trace, (frame) => toPublicFrame(frame.generated, frame)) });
}
