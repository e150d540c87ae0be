// Bun drops the frame of a function that ends in a call, and a capture needs its boundary's frame.
// So no exported function here ends in a call that captures.
import { type Caller, findCallers, trustedSite } from '../callsite/callers.js';
import { type Call, type Site, UNKNOWN } from '../callsite/site.js';
import { displayPath } from '../print/paths.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { isUnknown, WhereamiError } from '../shared/errors.js';
import { checkFrameCount } from '../shared/options.js';
import type { Boundary } from '../stack/capture.js';

/** A place in the original source. What can't be known is `'<unknown>'`, or 0 for a number, and then there is a `reason`. */
export interface Place {
  /** An absolute path, or a name such as `node:events`. */
  file: string;
  /** The first line is 1. */
  line: number;
  /** The first column is 1. */
  column: number;
  /** As the source names it: `f`, `Cart.add`, `f.<anonymous>` or `<module>`. */
  function: string;
  /** Set in a browser or at the edge if the position is in the running code, and not in the source. */
  compiled?: true;
  /** Why a part of the place is unknown. */
  reason?: string;
}

/**
 * The place of this call in the original source, or of the call `up` frames above it.
 * @example
 * where(); // { file: '/app/src/cart.ts', line: 12, column: 5, function: 'Cart.add' }
 * where(1); // the place from which Cart.add was called
 * @throws {WhereamiError} `NO_SUCH_FRAME` if the stack has no frame `up` above this one, and
 * `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 */
export function where(this: unknown, up = 0): Place {
  return placeOf(siteAbove('where', where, up, this));
}

/**
 * The place of every frame, from the function that calls this outwards.
 * @example
 * stack().map((place) => place.function); // ['Cart.add', 'checkout', '<module>']
 */
export function stack(): Place[] {
  const callers = findCallers(stack, Infinity);
  return callers.map(({ site }, index) => placeOf(index === 0 ? trustedSite(callers, 0) : site));
}

/**
 * The absolute path of the source file of this call, or of the call `up` frames above it.
 * @example
 * FILE(); // '/app/src/cart.ts'
 * @throws {WhereamiError} `NO_SUCH_FRAME` if the stack has no frame `up` above this one, and
 * `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 */
export function FILE(this: unknown, up = 0): string {
  return siteAbove('FILE', FILE, up, this).file;
}

/**
 * The source line of this call, or of the call `up` frames above it; 0 if it is unknown.
 * @example
 * LINE(); // 12
 * @throws {WhereamiError} `NO_SUCH_FRAME` if the stack has no frame `up` above this one, and
 * `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 */
export function LINE(this: unknown, up = 0): number {
  return siteAbove('LINE', LINE, up, this).line;
}

/**
 * The name of the current function as the source gives it, or of the one `up` frames above it.
 * @example
 * FUNC(); // 'Cart.add'
 * FUNC(1); // 'checkout'
 * @throws {WhereamiError} `NO_SUCH_FRAME` if the stack has no frame `up` above this one, and
 * `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 */
export function FUNC(this: unknown, up = 0): string {
  return siteAbove('FUNC', FUNC, up, this).function;
}

/**
 * The place of this call, or of the call `up` frames above it, as one line of text. The path is
 * relative to the working directory if the file is below it.
 * @example
 * WHERE(); // 'src/cart.ts:12 Cart.add()'
 * @throws {WhereamiError} `NO_SUCH_FRAME` if the stack has no frame `up` above this one, and
 * `INVALID_ARGUMENT` if `up` is not a whole number from 0.
 */
export function WHERE(this: unknown, up = 0): string {
  const { file, line, function: name } = siteAbove('WHERE', WHERE, up, this);
  return `${displayPath(file)}${line > 0 ? `:${line}` : ''} ${name}()`;
}

/**
 * The arguments of the current function as its caller wrote them, or `undefined` if they are unknown.
 * @example
 * function check(value: unknown) {
 *   return argNames();
 * }
 * check(cart.items[0]); // ['cart.items[0]']
 */
export function argNames(): string[] | undefined {
  const call = callOfCurrent(argNames);
  return call?.arguments.map(({ label }) => label);
}

/**
 * The current function as its caller wrote it, or `undefined` if that is unknown.
 * @example
 * const cart = { add: () => calledAs() };
 * cart.add(); // 'cart.add'
 */
export function calledAs(): string | undefined {
  return callOfCurrent(calledAs)?.callee;
}

/** The callers from the innermost to the one `up` frames above it. @internal */
export function callersUpTo(apiName: string, boundary: Boundary, up: number): Caller[] {
  checkFrameCount(apiName, up);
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
