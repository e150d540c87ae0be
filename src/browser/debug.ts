import { unlabelled } from '../debug/labels.js';
import type { CallStack, PrinterCall } from '../debug/observation.js';
import { createPrinter } from '../debug/printer.js';
import type { Debug, DebugOptions } from '../debug/types.js';
import type { PrintedPlace } from '../print/layouts.js';
import { captureStackText, noSourceReason, placeInStack } from './place.js';
import { browserPlatform } from './platform.js';

function placeOfCall({ site, boundary, up }: PrinterCall): PrintedPlace {
  return site ?? placeInStack(captureStackText(boundary), up);
}

function observeCallers({ boundary, up }: PrinterCall, count: number): CallStack {
  const stack = captureStackText(boundary);
  const callers: PrintedPlace[] = [];
  while (callers.length < count) {
    const place = placeInStack(stack, up + 1 + callers.length);
    if (place.line === 0) break;
    callers.push(place);
  }
  return { callers };
}

function siteKey(call: PrinterCall): string | undefined {
  const { file, line, column } = placeOfCall(call);
  // All code from `eval` and from the console has the file `<anonymous>`.
  return file.startsWith('<') ? undefined : `${line}:${column}:${file}`;
}

/**
 * Fake timers replace `Date` and `performance`, but the engine itself stamps a new file. An edge
 * runtime may have no `File`.
 */
function realClock(): number {
  return globalThis.File ? new File([], '').lastModified : Date.now();
}

export function createDebug(options: DebugOptions = {}): Debug {
  return createPrinter(
    {
      ...browserPlatform,
      observeCall: (call, values) => ({
        site: placeOfCall(call),
        values: unlabelled(values),
        reason: call.site
          ? 'the call does not show which values it passes'
          : noSourceReason(call.up),
      }),
      observeVariables: (call) => ({
        site: placeOfCall(call),
        values: [],
        reason: "only Node shows a function's variables; pass them to debug",
      }),
      observeCallers,
      siteKey,
      wallClock: realClock,
      steadyClock: realClock,
    },
    options,
  );
}

export const debug = /* @__PURE__ */ createDebug();
