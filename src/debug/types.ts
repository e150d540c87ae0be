import type { Options } from '../print/settings.js';

/** The ways to call a printer, and what each returns. */
export interface Print {
  /**
   * Prints the file, line and function of this call.
   * @example
   * debug(); // debug info at cart.ts:12 / function Cart.add
   */
  (): undefined;
  /**
   * Prints a value under the expression that it was written as, and returns it.
   * @example
   * const total = debug(price * count) + tax; // price * count = 40
   */
  <Value>(value: Value): Value;
  /**
   * Prints each value under the expression that it was written as, and returns them all.
   * @example
   * debug(a, b); // a = 5 / b = 8
   */
  <Values extends [unknown, unknown, ...unknown[]]>(...values: Values): Values;
  /** With a spread of unknown length, the result depends on how many values there were. */
  <Values extends unknown[]>(
    ...values: Values
  ): Values | Values[number] | (Values extends [unknown, ...unknown[]] ? never : undefined);
}

/** A printer: `debug`, or the result of `createDebug`. None of its forms throws. */
export interface Debug extends Print {
  /**
   * Prints only the first time that this call is reached, and always returns its values.
   * @example
   * for (const row of rows) debug.once(row); // prints the first row
   */
  once: Print;
  /**
   * Returns the text that a call would print, also when printing is switched off.
   * @example
   * logger.info(debug.format(order));
   */
  format(...values: unknown[]): string;
  /**
   * Prints the parameters of the function that calls it, with the values that they hold now.
   * It needs Node; elsewhere it prints the place and the reason.
   * @example
   * function ship(parcel: string, days = 2) {
   *   debug.args(); // parcel = 'tea' / days = 2
   * }
   */
  args(): void;
  /**
   * Prints all variables of the function that calls it.
   * It needs Node; elsewhere it prints the place and the reason.
   * @example
   * const label = sku.toUpperCase();
   * debug.locals(); // sku = 'jam' / label = 'JAM'
   */
  locals(): void;
}

/** The options of `createDebug`. Those that are left out follow `configure`. */
export interface DebugOptions extends Options {
  /** Frames to skip, so that a wrapper around the printer reports its own caller. Default: 0. */
  up?: number | undefined;
}
