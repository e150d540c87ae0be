import { ansiColor } from '../print/ansi.js';
import { noColor } from '../print/colorize.js';
import { emit, paintFor } from '../print/output.js';
import {
  currentSettings,
  type Options,
  PRINTER_RULES,
  type Settings,
  withOptions,
} from '../print/settings.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { checkOptions } from '../shared/options.js';
import { installHooks, type RawStack, restoreHooks } from '../stack/capture.js';
import { type Observation, observeAgain, observeBuilt, observeCall } from './observe.js';
import { render } from './render.js';
import { observeVariables } from './variables.js';

export interface Debug {
  /** Prints the place of this call. */
  (): undefined;
  /** Prints a value under the words that it was written with, and returns it. */
  <Value>(value: Value): Value;
  /** Prints each value under the words that it was written with, and returns them all. */
  <Values extends [unknown, unknown, ...unknown[]]>(...values: Values): Values;
  /** With a spread of unknown length, the result depends on how many values there were. */
  <Values extends unknown[]>(
    ...values: Values
  ): Values | Values[number] | (Values extends [unknown, ...unknown[]] ? never : undefined);
  /** The text that a call would print, also when printing is switched off. */
  format(...values: unknown[]): string;
  /** Prints the parameters of the function that calls it, with the values that they hold now. */
  args(): void;
  /** Prints all variables of the function that calls it. */
  locals(): void;
}

export interface DebugOptions extends Options {
  /** Frames to skip, so that a wrapper reports its own caller. */
  up?: number | undefined;
}

/** A printer with options of its own. Those that it leaves out follow `configure`. */
export function createDebug(options: DebugOptions = {}): Debug {
  const { up = 0, ...own } = checkOptions('createDebug', options, PRINTER_RULES);
  let shared: Settings | undefined;
  let merged: Settings;

  function settings(): Settings {
    const latest = currentSettings();
    if (latest !== shared) merged = withOptions((shared = latest), own);
    return merged;
  }

  function print(observe: () => Observation): void {
    try {
      const now = settings();
      emit(render(observe(), now, paintFor(now)), now);
    } catch {
      // Only a full call stack gets here, and then nothing can be printed.
    }
  }

  /** What the build plugin has written into a call. A wrapper's caller is not in that. */
  const built = (receiver: unknown, values: unknown[]): Observation | undefined =>
    up === 0 ? observeBuilt(buildTimeSite(receiver), values) : undefined;

  function debug(...values: unknown[]): unknown {
    const result = values.length > 1 ? values : values[0];
    if (!settings().enabled) return result;
    let stack: RawStack;
    try {
      const loan = installHooks(1);
      try {
        loan.realm.captureStackTrace(loan.holder, debug);
        stack = loan.holder.stack;
      } finally {
        restoreHooks(loan);
      }
    } catch {
      // The slow way will meet the same trouble, and name it.
    }
    print(() => (up === 0 && observeAgain(stack, values)) || observeCall(debug, up, values));
    return result;
  }

  function format(this: unknown, ...values: unknown[]): string {
    const now = settings();
    return render(
      built(this, values) ?? observeCall(format, up, values),
      now,
      now.color ? ansiColor : noColor,
    );
  }

  function args(): void {
    if (settings().enabled) print(() => observeVariables(args, up, 'parameters'));
  }

  function locals(): void {
    if (settings().enabled) print(() => observeVariables(locals, up, 'all'));
  }

  /** The built-in `bind` would leave no sign of which values the call itself wrote. */
  function bind(receiver: unknown, ...earlier: unknown[]): unknown {
    return function bound(...later: unknown[]): unknown {
      const values = [...earlier, ...later];
      if (settings().enabled)
        print(() => built(receiver, values) ?? observeCall(bound, up, values, earlier.length));
      return values.length > 1 ? values : values[0];
    };
  }

  Object.defineProperty(debug, 'bind', { value: bind, writable: true, configurable: true });
  return Object.assign(debug, { format, args, locals }) as Debug;
}

export const debug: Debug = createDebug();
