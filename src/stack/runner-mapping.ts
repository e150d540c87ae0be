// A runner that compiles in memory, such as tsx, Vitest or Jest, keeps its source maps to itself,
// but installs an `Error.prepareStackTrace` that applies them. This file maps a frame by calling
// that hook.
import type { Position } from '../shared/position.js';
import { callSiteWith, type EngineSite, type Frame } from './frame.js';
import { parseFrame } from './parse-frame.js';

export interface RunnerPosition extends Position {
  readonly file: string;
}

/** A column past the end of any line. A source map moves it back to the line's last mapping. */
const FAR_COLUMN = 100_000_000;

/**
 * The original position of a frame according to the installed stack formatter. Returns `undefined`
 * if there is no formatter, or if it has no source map for this script.
 */
export function placeByRunner(frame: Frame): RunnerPosition | undefined {
  if (!frame.site) return undefined;
  const mapped = formatWithInstalledHook(frame.site);
  if (!mapped) return undefined;
  if (mapped.line !== frame.line || mapped.column !== frame.column) return mapped;
  // An unchanged position means either that there is no map or that the map happens to keep it.
  // Asking about an impossible column tells which, since only a map would change that.
  const probe = formatWithInstalledHook(
    callSiteWith(frame.site, {
      getColumnNumber: FAR_COLUMN,
      toString: `${frame.file}:${frame.line}:${FAR_COLUMN}`,
    }),
  );
  return probe && probe.column < FAR_COLUMN - 1000 ? mapped : undefined;
}

function formatWithInstalledHook(site: EngineSite): RunnerPosition | undefined {
  try {
    const text: unknown = Error.prepareStackTrace?.({ name: 'Error', message: '' }, [site]);
    if (typeof text !== 'string') return undefined;
    const parsed = parseFrame(text.trimEnd().split('\n').at(-1)!);
    if (!parsed?.file || !parsed.line || !parsed.column) return undefined;
    return { file: parsed.file, line: parsed.line, column: parsed.column };
  } catch {
    // The formatter belongs to another tool, and may throw when it is not given a real error.
    return undefined;
  }
}
