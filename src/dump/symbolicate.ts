import { invalidArgument } from '../shared/errors.js';
import type { TextFrame } from '../stack/parse-frame.js';
import type { TextTrace } from './assembler.js';
import { Mapper } from './mapper.js';
import type { SymbolicateOptions } from './options.js';
import type { Resolution } from './resolution.js';
import { LINE_BREAK, LONGEST_LINE, Scanner } from './scanner.js';
import { allFrames, mapFrames, type Trace, type TraceFrame } from './trace.js';

/** The traces in a text, with their frames as it spells them. Reads no file. */
export function parseStack(text: string): Trace[] {
  const unmapped = { original: null, reason: 'parseStack maps nothing; use symbolicate' };
  return scan('parseStack', text).map((trace) =>
    mapFrames(trace, (frame) => publicFrame(frame, unmapped)),
  );
}

/** The traces in a text, each frame with its original: what `whereami --json` prints. */
export async function symbolicate(
  text: string,
  options: SymbolicateOptions = {},
): Promise<Trace[]> {
  const mapper = new Mapper(options);
  const traces = scan('symbolicate', text);
  await mapper.prepare(traces.flatMap(allFrames));
  return traces.map((trace) =>
    mapFrames(trace, (frame) => publicFrame(frame, mapper.resolve(frame))),
  );
}

/** @internal */
export function publicFrame(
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

function scan(apiName: string, text: string): TextTrace[] {
  if (typeof text !== 'string')
    throw invalidArgument(apiName, text, 'the text of a dump, such as error.stack');
  const traces: TextTrace[] = [];
  const scanner = new Scanner((trace) => traces.push(trace));
  for (const line of text.split(LINE_BREAK)) if (line.length <= LONGEST_LINE) scanner.push(line);
  scanner.end();
  return traces;
}
