// What whereami-ts/register installs: source mapping for the stacks of the running program.
import { install, mapSourcePosition } from 'source-map-support';
import { runningFile } from '../callsite/origin.js';
import { CACHED_SITES, siteOf, UNKNOWN } from '../callsite/site.js';
import { BoundedCache } from '../shared/cache.js';
import { isUnknown } from '../shared/errors.js';
import { readSource } from '../source/files.js';
import { linkedMap } from '../source/map-link.js';
import { isMapMismatched } from '../source/mismatch.js';
import { resolveSource } from '../source/originals.js';
import { hasNames, type SourceMap, toIndexedSourcesJson } from '../source/source-map.js';
import { callSiteWith, type EngineSite, type Frame, frameOfSite } from '../stack/frame.js';

/**
 * Maps every `error.stack` from now on. Only positions come from source-map-support: its own
 * formatter drops `async` and error codes and guesses names, and its handler for uncaught errors
 * drops their causes. So the formatter that was there before still writes the text.
 */
export function mapErrorStacks(): void {
  const format = Error.prepareStackTrace ?? plainFormat;
  install({
    environment: 'node',
    handleUncaughtExceptions: false,
    overrideRetrieveSourceMap: true,
    retrieveSourceMap,
  });
  Error.prepareStackTrace = (error, sites) =>
    format(
      error,
      sites.map((site) => mappedSite(site)),
    );
}

function plainFormat(error: Error, sites: readonly EngineSite[]): string {
  return [Error.prototype.toString.call(error), ...sites.map(String)].join('\n    at ');
}

function usableMapOf(file: string): SourceMap | undefined {
  const script = readSource(file);
  const map = script && linkedMap(script, readSource);
  return map && !isUnknown(map) && !isMapMismatched(map)(script) ? map : undefined;
}

/**
 * Gives source-map-support a map whose sources are named by their indexes, because it would take a
 * path with `%` or `#` in it for a URL.
 */
function retrieveSourceMap(file: string): { url: string; map: never } | null {
  const map = usableMapOf(file);
  return map ? { url: '', map: toIndexedSourcesJson(map) as never } : null;
}

interface MappedPosition {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The original function's name. It is set only if a minifier may have renamed the function. */
  readonly name: string | undefined;
}

const mappedPositions = new BoundedCache<string, MappedPosition | null>(CACHED_SITES);

function mappedSite(site: EngineSite): EngineSite {
  try {
    const frame = frameOfSite(site);
    const key = `${frame.hash}:${frame.line}:${frame.column}:${frame.file}`;
    const known = mappedPositions.get(key);
    const place = known === undefined ? mappedPositions.set(key, mapFrame(frame)) : known;
    return place ? siteAtPosition(site, frame, place) : site;
  } catch {
    // Reading `error.stack` must never throw, so the frame stays unmapped.
    return site;
  }
}

/**
 * Returns `null` unless the running code is the file on disk. A runner that compiles in memory maps
 * its own stacks.
 */
function mapFrame(frame: Frame): MappedPosition | null {
  const file = runningFile(frame);
  const map = file === undefined ? undefined : usableMapOf(file);
  if (!map) return null;
  const found = mapSourcePosition({
    source: file!,
    line: frame.line,
    column: frame.column - 1,
  });
  if (found.source === file) return null;
  const name = hasNames(map) ? siteOf(frame).function : UNKNOWN;
  const source = resolveSource({ map, source: Number(found.source) });
  return {
    file: source.file,
    line: found.line,
    column: found.column + 1,
    name: name === UNKNOWN ? undefined : name,
  };
}

function siteAtPosition(
  site: EngineSite,
  frame: Frame,
  { file, line, column, name }: MappedPosition,
): EngineSite {
  const place = `${file}:${line}:${column}`;
  const text =
    name === undefined
      ? String(site).replace(`${frame.file}:${frame.line}:${frame.column}`, () => place)
      : `${frame.awaiting ? 'async ' : ''}${name} (${place})`;
  const overrides = {
    getFileName: file,
    getScriptNameOrSourceURL: file,
    getLineNumber: line,
    getColumnNumber: column,
  };
  return callSiteWith(site, { ...overrides, toString: text });
}
