import type { PrintedCaller, PrintedPlace } from '../print/layouts.js';
import type { BuildTimeSite } from '../shared/build-time-site.js';
import type { Boundary } from '../stack/capture.js';
import { type Labelled, pairUp } from './labels.js';

/** What one call shows, before settings are applied. */
export interface Observation {
  readonly site: PrintedPlace;
  readonly values: readonly Labelled[];
  /** Why a label or the place is unknown. */
  readonly reason?: string;
}

/** What the `stack` option shows, innermost first. */
export interface CallStack {
  readonly callers: readonly PrintedCaller[];
  /** Says that a caller is unknown, and why. */
  readonly note?: string | undefined;
}

/** One call of a printer or of one of its methods. */
export interface PrinterCall {
  /** The function that was called. */
  readonly boundary: Boundary;
  /** The printer's `up` option. */
  readonly up: number;
  /** What the build plugin wrote into the call. It is unset with `up`, as it doesn't show callers. */
  readonly site: BuildTimeSite | undefined;
}

/** `undefined` unless the build plugin has written labels that fit these values. */
export function observeBuilt(
  site: BuildTimeSite | undefined,
  values: readonly unknown[],
): Observation | undefined {
  const labelled = site?.arguments && pairUp(site.arguments, values);
  return labelled && { site, values: labelled };
}
