// Joins the captured throws to the reports, and remembers which errors have been shown.
import { omitUnavailableValues } from '../../live/pause.js';
import { watchThrows } from '../../live/throws.js';
import { writeStandardError } from '../../print/standard-error.js';
import { escapeLine } from '../../print/text.js';
import { isObject } from '../../shared/properties.js';
import { SKIPPED_THROWS } from '../keys.js';
import type { Thread } from '../thread.js';
import { type Budget, createBudget } from './budget.js';
import { type Capture, type Captures, createCaptures } from './capture.js';
import { createHeldReports, type HeldReports } from './held-reports.js';
import {
  forgetsRethrows,
  headsForRethrow,
  rethrowIfLost,
  rethrowScriptErrors,
} from './native-rethrow.js';
import { renderReport } from './report.js';

export interface Reporter {
  readonly thread: Thread;
  readonly captures: Captures;
  readonly held: HeldReports;
  /** Starts pausing at throws, or makes sure that the next few pause. */
  renew(): void;
  /** Has `listener` called in each pause. `isRejection` is as in `PausedThrow`. */
  onThrow(listener: (capture: Capture, isRejection: boolean) => void): void;
  /** The report of a thrown value; empty if it has been shown, or nothing is being captured. */
  render(title: string, thrown: unknown, options?: RenderOptions): string;
  /** From now on, `render` leaves this error out. */
  markShown(thrown: unknown): void;
}

interface RenderOptions {
  readonly isAtThrow?: boolean;
  /** The error has failed a test, so the crashes of what that test started come first. */
  readonly isOfTest?: boolean;
  /** For a copy of an error, the capture of the real one. */
  readonly captureOf?: (thrown: unknown) => Capture | undefined;
}

const BESIDE_DEBUGGER =
  "a debugger's port is open, so errors are shown without their variables; use the debugger's own pause on exceptions, or run without --inspect";
const NEVER_THROWN = "it was not thrown while the program's own code was on the stack";
const MAYBE_SKIPPED =
  'its throw was not seen; after a burst of errors, throws are left alone for half a second';

export function createReporter(thread: Thread): Reporter {
  const captures = createCaptures(thread);
  const listeners: Parameters<Reporter['onThrow']>[0][] = [];
  const shown = new WeakSet<object>();
  const isShown = (thrown: unknown): boolean => isObject(thrown) && shown.has(thrown);
  let state: 'waiting' | 'capturing' | 'ended' = 'waiting';
  let isRendering = false;
  const setMode = watchThrows(
    thread,
    (paused) => {
      if (isRendering) return;
      budget.spend();
      if (!paused) return;
      const capture = captures.record(paused);
      if (forgetsRethrows && !paused.isRejection) {
        if (headsForRethrow(thread, capture.frames)) budget.skip();
        rethrowIfLost(thread, capture, isShown);
      }
      for (const listener of listeners) listener(capture, paused.isRejection);
    },
    () => {
      state = 'ended';
      thread.shared.sayOnce('debugger', BESIDE_DEBUGGER);
    },
  );
  const budget: Budget = createBudget(setMode, () => thread.shared.claim(SKIPPED_THROWS));
  const held = createHeldReports(thread.shared);
  return {
    thread,
    held,
    captures,
    renew() {
      if (state === 'waiting') {
        state = 'capturing';
        omitUnavailableValues();
        if (forgetsRethrows) rethrowScriptErrors();
      }
      budget.renew();
    },
    onThrow: (listener) => void listeners.push(listener),
    render(title, thrown, { isAtThrow = false, isOfTest = false, captureOf = captures.of } = {}) {
      if (state !== 'capturing' || isShown(thrown)) return '';
      const whyUnseen = budget.hasRunOut() ? MAYBE_SKIPPED : NEVER_THROWN;
      isRendering = true;
      try {
        const request = {
          thread,
          title: escapeLine(title),
          captureOf,
          isShown,
          isAtThrow,
          whyUnseen,
        };
        return (isOfTest ? held.take() : '') + renderReport(thrown, request);
      } finally {
        isRendering = false;
      }
    },
    markShown: (thrown) => void (isObject(thrown) && shown.add(thrown)),
  };
}

/** Writes the report of a thrown value to standard error, unless it has been shown. */
export function showReport(reporter: Reporter, ...request: Parameters<Reporter['render']>): void {
  const text = reporter.render(...request);
  reporter.markShown(request[1]);
  if (text !== '') writeStandardError(text);
}
