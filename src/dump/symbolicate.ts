// The public functions of whereami-ts/dump.
import { invalidArgument } from '../shared/errors.js';

import type { TextTrace } from './parse/trace-builder.js';
import { FrameMapper } from './map/frame-mapper.js';
import type { SymbolicateOptions } from './options.js';
import { toPublicFrame } from './render/json.js';
import { splitContainers } from './parse/containers.js';
import { LogScanner } from './parse/scanner.js';
import { allFrames, mapFrames, type Trace } from './trace.js';

/**
 * Finds the stack traces in a text, without mapping them. It reads no file, so every frame's
 * `original` is `null`. Use {@link symbolicate} to get the originals.
 *
 * @param text An `error.stack`, a crash dump or a whole log, from V8, Bun, Firefox, Safari or Hermes.
 * @returns One trace for each error, with its causes nested in it. The array is empty if there is none.
 * @throws A `WhereamiError` with the code `INVALID_ARGUMENT` if `text` is not a string.
 * @example
 * const [trace] = parseStack('Error: boom\n    at n (app.js:1:34)');
 * trace.message; // 'Error: boom'
 * trace.frames[0].generated; // { function: 'n', file: 'app.js', line: 1, column: 34 }
 */
export function parseStack(text: string): Trace[] {
  const unmapped = { original: null, reason: 'parseStack maps nothing; use symbolicate' };
  return scanText('parseStack', text).map((trace) =>
    mapFrames(trace, (frame) => toPublicFrame(frame, unmapped)),
  );
}

/**
 * Finds the stack traces in a text, and follows source maps to each frame's original function,
 * file, line and column. The result is what `whereami --json` prints.
 *
 * A missing or broken map is not an error: the frame stays, with `original: null` and a `reason`.
 *
 * @param text An `error.stack`, a crash dump or a whole log, from V8, Bun, Firefox, Safari or Hermes.
 * @param options Where to look for maps and sources. A script on this machine needs none.
 * @returns One trace for each error, with its causes nested in it. The array is empty if there is none.
 * @throws The promise rejects with a `WhereamiError`. Its code is `INVALID_ARGUMENT` if `text` is not
 * a string or `fetch` is not an origin, and `INVALID_OPTION` if an option is unknown, has the wrong
 * type, or names a path that can't be used.
 * @example
 * const [trace] = await symbolicate(log, { maps: 'dist' });
 * for (const { original, reason } of trace.frames) {
 *   console.log(original ? `${original.file}:${original.line}` : reason);
 * }
 */
export async function symbolicate(
  text: string,
  options: SymbolicateOptions = {},
): Promise<Trace[]> {
  const mapper = new FrameMapper(options);
  const traces = scanText('symbolicate', text);
  await mapper.prefetch(traces.flatMap(allFrames));
  return traces.map((trace) =>
    mapFrames(mapper.resolveTrace(trace), (frame) => toPublicFrame(frame.generated, frame)),
  );
}

function scanText(apiName: string, text: string): TextTrace[] {
  if (typeof text !== 'string')
    throw invalidArgument(apiName, text, 'the text of a dump, such as error.stack');
  const traces: TextTrace[] = [];
  const scanner = new LogScanner((trace) => traces.push(trace));
  for (const part of splitContainers(text)) scanner.push(part);
  scanner.end();
  return traces;
}
