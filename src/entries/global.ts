// Importing whereami-ts/global makes `debug` and `traced` globals.
import * as printers from '../debug/node.js';
import type { Debug } from '../debug/types.js';
import { installGlobals } from '../shared/globals.js';
import * as tracing from '../trace/node.js';
import type { Traced } from '../trace/types.js';

declare global {
  /**
   * Prints the file, line and function of the call, and each value under the expression that it was
   * written as. It returns its values, so it can wrap any expression.
   * @example
   * const total = debug(price * count) + tax; // price * count = 40
   */
  var debug: Debug;
  /**
   * Shows calls as a tree, with their arguments, results and times. It wraps a function, or
   * decorates a class or one of its members.
   * @example
   * const price = traced((item: string) => item.length + 1);
   */
  var traced: Traced;
}

installGlobals({ debug: printers.debug, traced: tracing.traced });
