import { BoundedCache } from '../shared/cache.js';
import { runtime } from '../shared/runtime.js';
import { type Boundary, captureFrames, type RawStack } from '../stack/capture.js';
import type { Frame } from '../stack/frame.js';
import { OWN_FUNCTION } from './callees.js';
import { CACHED_SITES, type Site, siteOf, unknownSite } from './site.js';

/** A frame of the program. Built-in functions and this package's frames are none. */
export interface Caller {
  readonly frame: Frame;
  readonly site: Site;
  /** It called a built-in function or this package, which then called the function above. */
  readonly indirect: boolean;
}

export const AS_CALLBACK = 'it was passed as a callback, so no source shows its arguments';
const INLINED = unknownSite('a minifier moved a function into its caller, so a frame is missing');
const DROPPED = unknownSite(
  'Bun drops the frame of a function that ends in a call, and one may be missing here',
);

/** The first `count` callers below `boundary`, or all that there are. */
export function findCallers(boundary: Boundary, count: number): Caller[] {
  for (let limit = Math.min(count, 100); ; limit = limit * 2 + 6) {
    const frames = captureFrames(boundary, limit);
    const callers = selectCallers(frames, count, frames.length < limit);
    if (callers.length < count && frames.length === limit) continue;
    if (callers[0] && callers[0].frame === frames[0]) rememberDirect(callers[0]);
    return callers;
  }
}

/** The newest direct caller at each offset of any script. */
const direct = new BoundedCache<number, { file: string; hash: string; site: Site }>(CACHED_SITES);

function rememberDirect({ frame: { site: top, file, hash }, site, indirect }: Caller): void {
  if (top && file && hash && !indirect) direct.set(top.getPosition(), { file, hash, site });
}

/** The hot path: the trusted site of a stack's first frame, if `findCallers` has met it before. */
export function knownCaller(stack: RawStack): Site | undefined {
  const top = runtime === 'Node' && typeof stack === 'object' ? stack[0] : undefined;
  const known = top && direct.get(top.getPosition());
  if (!known || known.file !== top.getFileName()) return undefined;
  return known.hash === top.getScriptHash() ? known.site : undefined;
}

function selectCallers(frames: readonly Frame[], count: number, complete: boolean): Caller[] {
  const callers: Caller[] = [];
  let indirect = false;
  for (let index = 0; index < frames.length && callers.length < count; index++) {
    const frame = frames[index]!;
    if (isBuiltIn(frame)) {
      indirect = true;
      continue;
    }
    if (isAsyncStorage(frame)) {
      // It is `traced`'s if a frame of ours is below it.
      const below = frames.slice(index + 1).find((other) => !isAsyncStorage(other));
      if (!below && !complete) break;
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

function isBuiltIn({ file, line, site }: Frame): boolean {
  return file === undefined && (runtime === 'Bun' ? !site?.isEval() : line === 0);
}

function isAsyncStorage({ file }: Frame): boolean {
  return file?.startsWith('node:') === true && /async_(?:hooks|local_storage|context)/.test(file);
}

/**
 * The site of `callers[up]`, less what can't be trusted of it. `target` is the identity of the
 * function that `callers[0]` called, which only Bun needs; see callees.ts.
 */
export function trustedSite(callers: readonly Caller[], up: number, target = OWN_FUNCTION): Site {
  const { site, indirect } = callers[up]!;
  for (let index = 0; index < up; index++) if (callers[index]!.site.inlined) return INLINED;
  if (runtime === 'Bun' && !isUnbroken(callers, up, target)) {
    return callers[0]!.site.identities ? DROPPED : { ...DROPPED, call: callers[0]!.site.call };
  }
  return indirect ? { ...site, call: { reason: AS_CALLBACK } } : site;
}

function isUnbroken(callers: readonly Caller[], up: number, target: string): boolean {
  return callers.slice(0, up + 1).every(({ site: { identities }, indirect }, index) => {
    const above = index === 0 ? target : callers[index - 1]!.site.identities?.enclosing;
    if (above === undefined || !identities) return false;
    return indirect ? identities.callbacks.includes(above) : identities.callee === above;
  });
}
