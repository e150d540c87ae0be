// Bun drops the frame of a function that ends in a call, and a capture needs its boundary's frame.
// So no exported function here ends in a call that captures.
import { type Caller, findCallers, trustedSite } from '../callsite/callers.js';
import { type Call, type Site, UNKNOWN } from '../callsite/site.js';
import { displayPath } from '../print/paths.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { invalidArgument, isUnknown, WhereamiError } from '../shared/errors.js';
import { isCount } from '../shared/options.js';
import type { Boundary } from '../stack/capture.js';

/** What can't be known is `'<unknown>'`, or 0 for a number, and then there is a `reason`. */
export interface Place {
  /** An absolute path, or a name such as `node:events`. */
  file: string;
  line: number;
  column: number;
  function: string;
  reason?: string;
}

/** The place of this call, or of the call `up` frames above it. */
export function where(this: unknown, up = 0): Place {
  return placeOf(siteAbove('where', where, up, this));
}

/** Every frame, from the function that calls this outwards. */
export function stack(): Place[] {
  const callers = findCallers(stack, Infinity);
  return callers.map(({ site }, index) => placeOf(index === 0 ? trustedSite(callers, 0) : site));
}

export function FILE(this: unknown, up = 0): string {
  return siteAbove('FILE', FILE, up, this).file;
}

export function LINE(this: unknown, up = 0): number {
  return siteAbove('LINE', LINE, up, this).line;
}

export function FUNC(this: unknown, up = 0): string {
  return siteAbove('FUNC', FUNC, up, this).function;
}

/** As `src/a.ts:18 f()`, with the path relative to the working directory when below it. */
export function WHERE(this: unknown, up = 0): string {
  const { file, line, function: name } = siteAbove('WHERE', WHERE, up, this);
  return `${displayPath(file)}${line > 0 ? `:${line}` : ''} ${name}()`;
}

/** The arguments of the current function, as its caller wrote them. */
export function argNames(): string[] | undefined {
  const call = callOfCurrent(argNames);
  return call?.arguments.map(({ label }) => label);
}

/** The current function, as its caller wrote it: `cart.add`. */
export function calledAs(): string | undefined {
  return callOfCurrent(calledAs)?.callee;
}

/** The callers from the innermost to the one `up` frames above it. @internal */
export function callersUpTo(apiName: string, boundary: Boundary, up: number): Caller[] {
  if (!isCount(up)) throw invalidArgument(apiName, up, 'the number of frames to go up, from 0');
  const callers = findCallers(boundary, up + 1);
  if (callers.length > up) return callers;
  const cause = `${apiName}(${up}) goes past the end of the stack, which has ${callers.length} frames`;
  throw new WhereamiError(
    'NO_SUCH_FRAME',
    cause,
    'Pass a smaller number; stack() lists the frames',
  );
}

function siteAbove(apiName: string, boundary: Boundary, up: number, receiver: unknown): Site {
  const built = up === 0 && buildTimeSite(receiver);
  if (built) return { ...built, call: { reason: 'the build wrote only the place' } };
  const callers = callersUpTo(apiName, boundary, up);
  return trustedSite(callers, up);
}

function callOfCurrent(boundary: Boundary): Call | undefined {
  const callers = findCallers(boundary, 2);
  if (callers.length < 2 || !callers[0]!.site.invoked) return undefined;
  const { call } = trustedSite(callers, 1);
  return isUnknown(call) ? undefined : call;
}

function placeOf({ file, line, column, function: name, call }: Site): Place {
  const place = { file, line, column, function: name };
  const isComplete = line > 0 && name !== UNKNOWN;
  return isComplete
    ? place
    : { ...place, reason: isUnknown(call) ? call.reason : 'the source has changed' };
}
