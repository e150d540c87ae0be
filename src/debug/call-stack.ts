// Reads the stack for `debug.once` and for the `stack` option, on Node, Bun and Deno.
import { type Caller, findCallers, trustedSite } from '../callsite/callers.js';
import { UNKNOWN } from '../callsite/site.js';
import type { PrintedCaller } from '../print/layouts.js';
import { isUnknown, messageOf } from '../shared/errors.js';
import type { CallStack, PrinterCall } from './observation.js';
import { isRuntimeFile } from './observe.js';

const UNKNOWN_CALLER: PrintedCaller = { file: UNKNOWN, line: 0, column: 0, function: UNKNOWN };

/**
 * The key is the position in the running code, since a rough map may lead two calls to one place.
 * There is none for a frame that other calls may share: that of the runtime's own code, or of a
 * function that only awaits the call. Never throws.
 */
export function siteKey({ boundary, up }: PrinterCall): string | undefined {
  try {
    const callers = findCallers(boundary, up + 1);
    if (callers.length <= up) return undefined;
    const { file, line, column, hash, awaiting } = callers[up]!.frame;
    const site = trustedSite(callers, up);
    if (awaiting || site.line === 0 || isRuntimeFile(site.file)) return undefined;
    return `${hash}:${line}:${column}:${file}`;
  } catch {
    return undefined;
  }
}

/** Up to `count` callers of the reported place, without the runtime's own frames. Never throws. */
export function observeCallers({ boundary, up }: PrinterCall, count: number): CallStack {
  try {
    for (let wanted = up + 1 + count; ; wanted *= 2) {
      const callers = findCallers(boundary, wanted);
      const shown = callers.flatMap(({ site }, level) =>
        level > up && !isRuntimeFile(site.file) ? [level] : [],
      );
      if (shown.length >= count || callers.length < wanted) {
        return describeCallers(callers, shown.slice(0, count));
      }
    }
  } catch (error) {
    return { callers: [UNKNOWN_CALLER], note: noteFor(`the lookup failed: ${messageOf(error)}`) };
  }
}

/** `levels` are indexes of `all`. The list ends with an unknown caller where a frame may be missing. */
function describeCallers(all: readonly Caller[], levels: readonly number[]): CallStack {
  const callers: PrintedCaller[] = [];
  let reason: string | undefined;
  for (const level of levels) {
    const { frame, site: own } = all[level]!;
    const { file, line, column, function: name, call } = trustedSite(all, level);
    callers.push({ file, line, column, function: name, awaiting: frame.awaiting || undefined });
    if ((line === 0 || name === UNKNOWN) && isUnknown(call)) reason ??= call.reason;
    if (file !== own.file) break;
  }
  return { callers, note: reason && noteFor(reason) };
}

function noteFor(reason: string): string {
  return `a caller is unknown, because ${reason}`;
}
