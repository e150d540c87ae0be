// Maps the call sites of the running program to their original positions, for whereami-ts/register.
import { columnShiftIfRunning, readScriptFile } from '../../callsite/disk-checks.js';
import { mayHaveChanged } from '../../callsite/file-age.js';
import { CACHED_SITES, siteOf, UNKNOWN } from '../../callsite/site.js';
import { type Attempt, attempt, isCurrent } from '../../shared/attempt.js';
import { BoundedCache } from '../../shared/cache.js';
import type { Position } from '../../shared/position.js';
import { isMapMismatched } from '../../source/mismatch.js';
import { followMaps } from '../../source/originals.js';
import { hasNames } from '../../source/source-map.js';
import { callSiteWith, type EngineSite, type Frame, frameOfSite } from '../../stack/frame.js';

export interface MappedSite {
  /** A copy of the engine's site that gives the original position. */
  readonly site: EngineSite;
  readonly file: string;
  /** The original position as a stack prints it: `file:line:column`. */
  readonly place: string;
}

interface MappedPosition extends Position {
  readonly file: string;
  /** The original function's name. It is set only if a minifier may have renamed the function. */
  readonly name: string | undefined;
}

const mappedPositions = new BoundedCache<string, Attempt<MappedPosition | undefined>>(CACHED_SITES);

/**
 * For each site of a stack, its mapped copy or `undefined`. Only code that runs as it is on disk is
 * mapped, since a runner that compiles in memory maps its own frames.
 */
export function mapSites(sites: readonly EngineSite[]): (MappedSite | undefined)[] {
  return sites.map((site) => {
    try {
      return mapSite(site) ?? (site.isEval() ? mapEvalSite(site, sites) : undefined);
    } catch {
      // Reading `error.stack` must never throw, so the frame stays unmapped.
      return undefined;
    }
  });
}

function mapSite(site: EngineSite): MappedSite | undefined {
  const frame = frameOfSite(site);
  const original = originalOf(frame);
  if (!original) return undefined;
  const { file, line, column, name } = original;
  const place = placeOf(original);
  const text =
    name === undefined
      ? String(site).replace(placeOf(frame), () => place)
      : `${frame.awaiting ? 'async ' : ''}${name} (${place})`;
  const overrides = {
    getFileName: file,
    getScriptNameOrSourceURL: file,
    getLineNumber: line,
    getColumnNumber: column,
    getFunctionName: name ?? site.getFunctionName(),
    toString: text,
  };
  return { site: callSiteWith(site, overrides), file, place };
}

/** Maps the place of the call in `eval at f (dist/a.js:1:2)`, also inside the origin of a nested `eval`. */
function mapEvalSite(site: EngineSite, stack: readonly EngineSite[]): MappedSite | undefined {
  const origin = site.getEvalOrigin() ?? '';
  const call = evalCallOf(origin, stack);
  const original = call && originalOf(call);
  if (!original) return undefined;
  const place = placeOf(original);
  const mapped = origin.replace(`(${placeOf(call)})`, () => `(${place})`);
  const text = String(site).replace(origin, () => mapped);
  const copy = callSiteWith(site, { getEvalOrigin: mapped, toString: text });
  return { site: copy, file: original.file, place };
}

/**
 * The frame that an `eval` origin names. An origin has no script hash, so it takes that of another
 * frame: the call itself, or any frame of the same file if that can't have been loaded in two versions.
 */
function evalCallOf(origin: string, stack: readonly EngineSite[]): Frame | undefined {
  const position = /:(\d+):(\d+)\)+$/.exec(origin);
  if (!position) return undefined;
  const [line, column] = [Number(position[1]), Number(position[2])];
  const frames = stack
    .map(frameOfSite)
    .filter(({ file }) => origin.endsWith(` (${file}${position[0]}`));
  const call = frames.find((frame) => frame.line === line && frame.column === column);
  const [other] = frames;
  if (call || !other) return call;
  const script = readScriptFile(other.file!);
  return script && !mayHaveChanged(script)
    ? { ...other, line, column, site: undefined }
    : undefined;
}

/**
 * An answer is looked up again once a file behind it has changed, because a rebuild may give the
 * same script another map. A script that is no longer on disk keeps the answer that it had.
 */
function originalOf(frame: Frame): MappedPosition | undefined {
  const key = `${frame.hash}:${placeOf(frame)}`;
  const cached = mappedPositions.get(key);
  const previous = cached?.value;
  if (isCurrent(cached)) return previous;
  const latest = attempt(
    () => followRunningScript(frame) ?? previous,
    () => true,
  );
  return mappedPositions.set(key, latest).value;
}

function followRunningScript(frame: Frame): MappedPosition | undefined {
  const { file, hash, line, column } = frame;
  const script = file === undefined ? undefined : readScriptFile(file);
  const shift = script && hash !== undefined ? columnShiftIfRunning(script, hash) : undefined;
  if (!script || shift === undefined) return undefined;
  const original = followMaps(script, { line, column: line === 1 ? column - shift : column });
  const { steps } = original;
  if (!steps[0] || isMapMismatched(steps[0].map)(script)) return undefined;
  const name = steps.some(({ map }) => hasNames(map)) ? siteOf(frame).function : UNKNOWN;
  return { file: original.file, ...original.position, name: name === UNKNOWN ? undefined : name };
}

function placeOf({ file, line, column }: Position & { file: string | undefined }): string {
  return `${file}:${line}:${column}`;
}
