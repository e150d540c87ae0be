import { BOOLEAN, FUNCTION, type OptionRules, TEXT } from '../shared/options.js';

/** The options of `traced`, for one function, member or class. */
export interface TraceOptions {
  /** Shown in the place of the function's name; on a class, of the class's. */
  name?: string | undefined;
  /** `false` hides the arguments. */
  args?: boolean | undefined;
  /** `false` hides results and yielded values. */
  result?: boolean | undefined;
  /** `true` shows values whole. By default a line cuts each one short, and sums up a request or a DOM node. */
  full?: boolean | undefined;
  /** `true` also shows each line as it runs, and each variable as it changes. It needs Node. */
  lines?: boolean | undefined;
  /** Gets a call's `this` and arguments, and says whether to show it. */
  // oxlint-disable-next-line typescript/no-explicit-any -- options are made before the function is known
  when?: ((this: any, ...values: any[]) => unknown) | undefined;
  /** Shows only the calls that take at least this many milliseconds. */
  minDuration?: number | undefined;
}

/** @internal */
export const TRACE_RULES: OptionRules = {
  name: TEXT,
  args: BOOLEAN,
  result: BOOLEAN,
  full: BOOLEAN,
  lines: BOOLEAN,
  when: FUNCTION,
  minDuration: [(value) => typeof value === 'number' && value >= 0, 'a number of milliseconds'],
};
