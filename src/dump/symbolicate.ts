import { invalidArgument } from '../shared/errors.js';
import type { TextFrame } from '../stack/parse-frame.js';
import type { TextTrace } from './parse/trace-builder.js';
import { FrameMapper } from './map/frame-mapper.js';
import type { SymbolicateOptions } from './options.js';
import type { Resolution } from './map/resolution.js';
import { LOG_LINE_BREAK, MAXIMUM_LINE_LENGTH, LogScanner } from './parse/scanner.js';
import { allFrames, mapFrames, type Trace, type TraceFrame } from './trace.js';

/** The traces in a text, with their frames as it spells them. Reads no file. */
export function parseStack(text: string): Trace[] {
  const unmapped = { original: null, reason: 'parseStack maps nothing; use symbolicate' };
  return scanText('parseStack', text).map((trace) =>
    mapFrames(trace, (frame) => toPublicFrame(frame, unmapped)),
  );
}

/** The traces in a text, each frame with its original: what `whereami --json` prints. */
export async function symbolicate(
  text: string,
  options: SymbolicateOptions = {},
): Promise<Trace[]> {
  const mapper = new FrameMapper(options);
  const traces = scanText('symbolicate', text);
  await mapper.prefetch(traces.flatMap(allFrames));
  return traces.map((trace) =>
    mapFrames(trace, (frame) => toPublicFrame(frame, mapper.resolve(frame))),
  );
}

/** @internal */
export function toPublicFrame(
  { function: name, file, line, column }: TextFrame,
  { original, reason, warning }: Resolution,
): TraceFrame {
  return {
    generated: { function: name, file, line, column },
    original: original && { ...original },
    ...(reason !== undefined && { reason }),
    ...(warning !== undefined && { warning }),
  };
}

function scanText(apiName: string, text: string): TextTrace[] {
  if (typeof text !== 'string')
    throw invalidArgument(apiName, text, 'the text of a dump, such as error.stack');
  const traces: TextTrace[] = [];
  const scanner = new LogScanner((trace) => traces.push(trace));
  for (const line of text.split(LOG_LINE_BREAK))
    if (line.length <= MAXIMUM_LINE_LENGTH) scanner.push(line);
  scanner.end();
  return traces;
}
