import { nodePlatform } from '../print/node.js';
import { installHooks, restoreHooks } from '../stack/capture.js';
import { observeCallers, siteKey } from './call-stack.js';
import { steadyClock, wallClock } from './clock.js';
import { observeAgain, observeCall } from './observe.js';
import { createPrinter, type DebugPlatform } from './printer.js';
import type { Debug, DebugOptions } from './types.js';
import { observeVariables } from './variables.js';

const platform: DebugPlatform = {
  ...nodePlatform,
  observeCall,
  observeVariables,
  observeCallers,
  siteKey,
  wallClock,
  steadyClock,
  siteCache: { installHooks, restoreHooks, observeAgain },
};

/**
 * Makes a printer like `debug` with options of its own. Those that it leaves out follow `configure`.
 * @example
 * export const log = createDebug({ layout: 'line', redact: ['password'] });
 * log(user);
 * @throws {WhereamiError} `INVALID_OPTION` for an unknown option or a wrong value.
 */
export function createDebug(options: DebugOptions = {}): Debug {
  return createPrinter(platform, options);
}

/**
 * Prints the file, line and function of the call, and each value under the expression that it was
 * written as, to standard error. It returns its values, so it can wrap any expression.
 * @example
 * debug(a, b);
 * // debug info at test.ts:7
 * // function f
 * // a = 5
 * // b = 8
 */
export const debug: Debug = createDebug();
