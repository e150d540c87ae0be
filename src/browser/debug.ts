import { unlabelled } from '../debug/labels.js';
import type { PrinterCall } from '../debug/observation.js';
import { createPrinter } from '../debug/printer.js';
import type { Debug, DebugOptions } from '../debug/types.js';
import type { PrintedPlace } from '../print/layouts.js';
import { captureStackText, noSourceReason, placeInStack } from './place.js';
import { browserPlatform } from './platform.js';

function placeOfCall({ site, boundary, up }: PrinterCall): PrintedPlace {
  return site ?? placeInStack(captureStackText(boundary), up);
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
    },
    options,
  );
}

export const debug = /* @__PURE__ */ createDebug();
