// The one implementation of `debug`, for every platform.
import { emit } from '../print/output.js';
import type { Platform } from '../print/platform.js';
import { currentSettings, PRINTER_RULES, type Settings, withOptions } from '../print/settings.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { checkOptions } from '../shared/options.js';
import type { Boundary, RawStack, SavedHooks } from '../stack/capture.js';
import { type Observation, observeBuilt, type PrinterCall } from './observation.js';
import { renderObservation } from './render.js';
import type { Debug, DebugOptions } from './types.js';

/** How a platform finds the place and the labels of a call. Neither method throws. */
export interface DebugPlatform extends Platform {
  /** The first `boundCount` values came from `bind`, and the call shows only the rest. */
  observeCall(call: PrinterCall, values: readonly unknown[], boundCount: number): Observation;
  observeVariables(call: PrinterCall, which: 'parameters' | 'all'): Observation;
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

export function createPrinter(platform: DebugPlatform, options: DebugOptions): Debug {
  const { up = 0, ...own } = checkOptions('createDebug', options, PRINTER_RULES);
  const siteCache = up === 0 ? platform.siteCache : undefined;
  let configured: Settings | undefined;
  let merged: Settings;

  function settings(): Settings {
    const latest = currentSettings();
    if (latest !== configured) merged = withOptions((configured = latest), own);
    return merged;
  }

  function callOf(boundary: Boundary, receiver: unknown): PrinterCall {
    return { boundary, up, site: up === 0 ? buildTimeSite(receiver) : undefined };
  }

  function observe(call: PrinterCall, values: unknown[], boundCount = 0): Observation {
    return observeBuilt(call.site, values) ?? platform.observeCall(call, values, boundCount);
  }

  function print(getObservation: () => Observation): void {
    try {
      const now = settings();
      const objects: object[] = [];
      const context = { platform, layout: now.layout, colorize: platform.colorsFor(now), objects };
      emit(platform, renderObservation(getObservation(), now, context), objects, now);
    } catch {
      // Only a full call stack gets here, and then nothing can be printed.
    }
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
    print(
      () => siteCache?.observeAgain(stack, values) ?? observe(callOf(debug, undefined), values),
    );
    return resultOf(values);
  }

  function format(this: unknown, ...values: unknown[]): string {
    const now = settings();
    const observation = observe(callOf(format, this), values);
    return renderObservation(observation, now, {
      platform: { ...platform, showsObjects: false },
      layout: now.layout,
      colorize: platform.colorsFor({ ...now, color: now.color ?? false }),
      objects: [],
    });
  }

  function args(this: unknown): void {
    if (!settings().enabled) return;
    print(() => platform.observeVariables(callOf(args, this), 'parameters'));
  }

  function locals(this: unknown): void {
    if (settings().enabled) print(() => platform.observeVariables(callOf(locals, this), 'all'));
  }

  /** The built-in `bind` would leave no sign of which values the call itself wrote. */
  function bind(receiver: unknown, ...earlier: unknown[]): unknown {
    return function bound(...later: unknown[]): unknown {
      const values = [...earlier, ...later];
      if (settings().enabled) print(() => observe(callOf(bound, receiver), values, earlier.length));
      return resultOf(values);
    };
  }

  Object.defineProperty(debug, 'bind', { value: bind, writable: true, configurable: true });
  return Object.assign(debug, { format, args, locals }) as Debug;
}

function resultOf(values: unknown[]): unknown {
  return values.length > 1 ? values : values[0];
}
