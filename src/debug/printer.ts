// The one implementation of `debug`, for every platform.
import type { Colorize } from '../print/colorize.js';
import type { LayoutContext, Timing } from '../print/layouts.js';
import { emit } from '../print/output.js';
import type { Platform } from '../print/platform.js';
import { currentSettings, PRINTER_RULES, type Settings, withOptions } from '../print/settings.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { checkOptions } from '../shared/options.js';
import type { Boundary, RawStack, SavedHooks } from '../stack/capture.js';
import { firstTimeChecker } from './first-time.js';
import { type CallStack, type Observation, observeBuilt, type PrinterCall } from './observation.js';
import { renderObservation } from './render.js';
import type { Debug, DebugOptions } from './types.js';

/** How a platform finds the place and the labels of a call. No method throws. */
export interface DebugPlatform extends Platform {
  /** The first `boundCount` values came from `bind`, and the call shows only the rest. */
  observeCall(call: PrinterCall, values: readonly unknown[], boundCount: number): Observation;
  observeVariables(call: PrinterCall, which: 'parameters' | 'all'): Observation;
  /** Up to `count` callers of the place that the call reports. */
  observeCallers(call: PrinterCall, count: number): CallStack;
  /** A text that no other call site has, or `undefined` if the place is unknown. */
  siteKey(call: PrinterCall): string | undefined;
  /** Milliseconds since 1970. Fake timers move neither this clock nor the next. */
  wallClock(): number;
  /** Milliseconds from any start, for measuring an interval. */
  steadyClock(): number;
  readonly siteCache?: SiteCache;
}

/**
 * The quick way for a call that was seen before. The printer captures the stack in its own body,
 * because each frame that the engine has to skip adds to a warm call's time.
 */
export interface SiteCache {
  installHooks(limit: number): SavedHooks;
  restoreHooks(saved: SavedHooks): void;
  observeAgain(stack: RawStack, values: readonly unknown[]): Observation | undefined;
}

type CallFilter = (call: PrinterCall) => boolean;

const REMEMBERED_SITES = 10_000;
/** All printers share the sites at which `once` has printed, since a loop may make new printers. */
const isNewSite = /* @__PURE__ */ firstTimeChecker(REMEMBERED_SITES);
/** When the last line that showed a time was finished, on the steady clock. */
let lastLineEnd: number | undefined;

export function createPrinter(platform: DebugPlatform, options: DebugOptions): Debug {
  const { up = 0, ...own } = checkOptions('createDebug', options, PRINTER_RULES);
  const siteCache = up === 0 ? platform.siteCache : undefined;
  let configured: Settings | undefined;
  let merged: Settings;
  /** The colours for `merged`, once something has been printed with it. */
  let colorize: Colorize | undefined;

  function settings(): Settings {
    const latest = currentSettings();
    if (latest !== configured) {
      merged = withOptions((configured = latest), own);
      colorize = undefined;
    }
    return merged;
  }

  function callOf(boundary: Boundary, receiver?: unknown): PrinterCall {
    return { boundary, up, site: up === 0 ? buildTimeSite(receiver) : undefined };
  }

  function observe(call: PrinterCall, values: unknown[], boundCount = 0): Observation {
    return observeBuilt(call.site, values) ?? platform.observeCall(call, values, boundCount);
  }

  function render(
    call: PrinterCall,
    getObservation: (call: PrinterCall) => Observation,
    now: Settings,
    context: LayoutContext,
  ): string {
    // The time is read first, since the first look at a file's source takes long.
    const timing = now.time ? readTiming(platform) : undefined;
    const observation = getObservation(call);
    const stack = now.stack ? platform.observeCallers(call, now.stack) : undefined;
    return renderObservation(observation, now, context, stack, timing);
  }

  function print(call: PrinterCall, getObservation: (call: PrinterCall) => Observation): void {
    try {
      const now = settings();
      const objects: object[] = [];
      colorize ??= platform.colorsFor(now);
      const context = { platform, layout: now.layout, colorize, objects };
      emit(platform, render(call, getObservation, now, context), objects, now);
      if (now.time) lastLineEnd = platform.steadyClock();
    } catch {
      // Only a full call stack gets here, and then nothing can be printed.
    }
  }

  /** Remembers the call's site. A call whose place is unknown is always the first. */
  function isFirstAtSite(call: PrinterCall): boolean {
    // Two builds on one page may have the same paths, and the labels tell most of those apart.
    const key = call.site ? JSON.stringify(call.site) : platform.siteKey(call);
    return key === undefined || isNewSite(key);
  }

  function debug(...values: unknown[]): unknown {
    if (!settings().enabled) return resultOf(values);
    let stack: RawStack;
    try {
      const saved = siteCache?.installHooks(1);
      try {
        saved?.realm.captureStackTrace(saved.holder, debug);
        stack = saved?.holder.stack;
      } finally {
        if (saved) siteCache!.restoreHooks(saved);
      }
    } catch {
      // The slow way meets the same failure, and gives it as the reason.
    }
    print(callOf(debug), (call) => siteCache?.observeAgain(stack, values) ?? observe(call, values));
    return resultOf(values);
  }

  function format(this: unknown, ...values: unknown[]): string {
    const now = settings();
    const text = render(callOf(format, this), (call) => observe(call, values), now, {
      platform: { ...platform, showsObjects: false },
      layout: now.layout,
      colorize: platform.colorsFor({ ...now, color: now.color ?? false }),
      objects: [],
    });
    if (now.time) lastLineEnd = platform.steadyClock();
    return text;
  }

  function args(this: unknown): void {
    if (!settings().enabled) return;
    print(callOf(args, this), (call) => platform.observeVariables(call, 'parameters'));
  }

  function locals(this: unknown): void {
    if (!settings().enabled) return;
    print(callOf(locals, this), (call) => platform.observeVariables(call, 'all'));
  }

  /** A function that prints its values after `earlier`, if `shouldPrint` holds for the call. */
  function printerOf(shouldPrint: CallFilter, receiver?: unknown, earlier: unknown[] = []): object {
    return function bound(...later: unknown[]): unknown {
      const values = earlier.length > 0 ? [...earlier, ...later] : later;
      const call = callOf(bound, receiver);
      if (settings().enabled && shouldPrint(call)) {
        print(call, () => observe(call, values, earlier.length));
      }
      return resultOf(values);
    };
  }

  /** The built-in `bind` would leave no sign of which values the call itself wrote. */
  function withBind(printer: object, shouldPrint: CallFilter): object {
    const bind = (receiver?: unknown, ...earlier: unknown[]): object =>
      printerOf(shouldPrint, receiver, earlier);
    return Object.defineProperty(printer, 'bind', {
      value: bind,
      writable: true,
      configurable: true,
    });
  }

  const once = withBind(printerOf(isFirstAtSite), isFirstAtSite);
  return Object.assign(
    withBind(debug, () => true),
    { once, format, args, locals },
  ) as Debug;
}

function readTiming({ wallClock, steadyClock }: DebugPlatform): Timing {
  // It is rounded to microseconds, which keeps the JSON layout short.
  const elapsed = lastLineEnd && Number((steadyClock() - lastLineEnd).toFixed(3));
  return { elapsed, date: new Date(wallClock()) };
}

function resultOf(values: unknown[]): unknown {
  return values.length > 1 ? values : values[0];
}
