import type { Position } from '../shared/position.js';
import { type EngineSite, type Frame, siteLike } from './frame.js';
import { parseFrame } from './parse-frame.js';

export interface RunnerPlace extends Position {
  readonly file: string;
}

/** Beyond the end of any line, where a source map snaps back to the line's last entry. */
const FAR_COLUMN = 100_000_000;

/**
 * Where the process's own stack formatter puts a frame. A runner that compiles in memory installs
 * one that knows its source maps. `undefined` if there is none, or if it doesn't map this script.
 */
export function placeByRunner(frame: Frame): RunnerPlace | undefined {
  if (!frame.site) return undefined;
  const place = format(frame.site);
  if (!place) return undefined;
  if (place.line !== frame.line || place.column !== frame.column) return place;
  // The position is unchanged: either there is no map, or the map happens to keep it.
  const probe = format(
    siteLike(frame.site, {
      getColumnNumber: FAR_COLUMN,
      toString: `${frame.file}:${frame.line}:${FAR_COLUMN}`,
    }),
  );
  return probe && probe.column < FAR_COLUMN - 1000 ? place : undefined;
}

function format(site: EngineSite): RunnerPlace | undefined {
  try {
    const text: unknown = Error.prepareStackTrace?.({ name: 'Error', message: '' }, [site]);
    if (typeof text !== 'string') return undefined;
    const parsed = parseFrame(text.trimEnd().split('\n').at(-1)!);
    if (!parsed?.file || !parsed.line || !parsed.column) return undefined;
    return { file: parsed.file, line: parsed.line, column: parsed.column };
  } catch {
    // The formatter is someone else's, and may want more than a frame.
    return undefined;
  }
}
