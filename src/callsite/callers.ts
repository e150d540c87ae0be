// Picks the program's own frames out of a stack, and decides how far each can be trusted.
import { BoundedCache } from '../shared/cache.js';
import { runtime } from '../shared/runtime.js';
import { type Boundary, captureFrames, type RawStack } from '../stack/capture.js';
import type { Frame } from '../stack/frame.js';
import { OWN_FUNCTION } from './callees.js';
import { runningCalleeKind } from './running-callee.js';
import { CACHED_SITES, isSiteCurrent, type Site, siteOf, unknownSite } from './site.js';

/** A frame of the user's program, as opposed to one of a built-in function or of this package. */
export interface Caller {
  readonly frame: Frame;
  readonly site: Site;
  /**
   * The frame did not call the function above it directly: it called a built-in function or this
   * package, which made the call, or it only awaits the result.
   */
  readonly indirect: boolean;
}

/** The reason given when an indirect caller leaves the arguments' labels unknown. */
export const CALLBACK_REASON =
  'it was passed as a callback, so no source shows its arguments; call it in a function of your own';
const INLINED_FRAME = unknownSite(
  'a minifier moved a function into its caller, so a frame is missing; build without inlining',
);
const DROPPED_FRAME = unknownSite(
  'Bun drops the frame of a function that ends in a call, and one may be missing here',
);

/** The first `count` callers below `boundary`, or all that there are. */
export function findCallers(boundary: Boundary, count: number): Caller[] {
  for (let limit = Math.min(count, 100); ; limit = limit * 2 + 6) {
    const frames = captureFrames(boundary, limit);
    const callers = selectCallers(frames, count, frames.length < limit);
    if (callers.length < count && frames.length === limit) continue;
    if (callers[0] && callers[0].frame === frames[0]) cacheDirectCaller(callers[0]);
    return callers;
  }
}

/**
 * The latest direct caller seen at each script offset. Two scripts can share an offset, so an entry
 * also holds the file and hash to check.
 */
const directCallers = new BoundedCache<number, { file: string; hash: string; site: Site }>(
  CACHED_SITES,
);

function cacheDirectCaller({ frame: { site: top, file, hash }, site, indirect }: Caller): void {
  if (top && file && hash && !indirect) directCallers.set(top.getPosition(), { file, hash, site });
}

/**
 * The cached site of a stack's first frame, if `findCallers` has already found it to be a direct
 * caller. This is the fast path of a repeated `debug` call.
 */
export function cachedCallerSite(stack: RawStack): Site | undefined {
  const top = runtime === 'Node' && typeof stack === 'object' ? stack[0] : undefined;
  const known = top && directCallers.get(top.getPosition());
  if (!known || known.file !== top.getFileName()) return undefined;
  return known.hash === top.getScriptHash() && isSiteCurrent(known.site) ? known.site : undefined;
}

/**
 * The first `count` frames that belong to the program. `isWholeStack` is false if `frames` was cut
 * off at a limit; the result then stops before any frame that needs the missing ones to classify.
 */
function selectCallers(frames: readonly Frame[], count: number, isWholeStack: boolean): Caller[] {
  const callers: Caller[] = [];
  let indirect = false;
  for (let index = 0; index < frames.length && callers.length < count; index++) {
    const frame = frames[index]!;
    if (isNativeFrame(frame)) {
      indirect = true;
      continue;
    }
    if (isAsyncStorage(frame)) {
      // `traced` runs functions through AsyncLocalStorage. Such frames are skipped only if the
      // frame below them belongs to this package.
      const below = frames.slice(index + 1).find((other) => !isAsyncStorage(other));
      if (!below && !isWholeStack) break;
      if (below && siteOf(below).own) continue;
    }
    const site = siteOf(frame);
    if (site.own) indirect ||= site.own === 'calls';
    else {
      callers.push({ frame, site, indirect: indirect || frame.awaiting });
      indirect = false;
    }
  }
  return callers;
}

function isNativeFrame({ file, line, site }: Frame): boolean {
  return file === undefined && (runtime === 'Bun' ? !site?.isEval() : line === 0);
}

function isAsyncStorage({ file }: Frame): boolean {
  return file?.startsWith('node:') === true && /async_(?:hooks|local_storage|context)/.test(file);
}

/**
 * The site of `callers[up]`, with whatever cannot be trusted marked as unknown: everything if a
 * frame above it may be missing, and the call if the caller is indirect.
 *
 * `target` is the identity of the function that `callers[0]` called. Only Bun needs it; see
 * callees.ts.
 */
export function trustedSite(callers: readonly Caller[], up: number, target = OWN_FUNCTION): Site {
  const { site, indirect } = callers[up]!;
  for (let index = 0; index < up; index++) if (callers[index]!.site.inlined) return INLINED_FRAME;
  if (runtime === 'Bun' && !hasNoDroppedFrame(callers, up, target)) {
    return callers[0]!.site.identities
      ? DROPPED_FRAME
      : { ...DROPPED_FRAME, call: callers[0]!.site.call };
  }
  if (indirect) return { ...site, call: { reason: CALLBACK_REASON } };
  const kind = site.ambiguous && runningCalleeKind(callers.slice(0, up + 1));
  if (!kind) return site;
  return { ...site, call: kind === 'builtIn' ? site.ambiguous.builtIn : site.ambiguous.method };
}

/**
 * Whether the source shows that each caller up to `up` calls, or passes on, the function above it.
 */
function hasNoDroppedFrame(callers: readonly Caller[], up: number, target: string): boolean {
  return callers.slice(0, up + 1).every(({ site: { identities }, indirect }, index) => {
    const above = index === 0 ? target : callers[index - 1]!.site.identities?.enclosing;
    if (above === undefined || !identities) return false;
    return indirect ? identities.callbacks.includes(above) : identities.callee === above;
  });
}
