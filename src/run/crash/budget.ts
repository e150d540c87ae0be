// A pause costs a millisecond or more, against a few microseconds for a throw. So pauses are paid
// for from a budget that fills with time, and while it is empty the program throws at full speed.
import type { PauseMode } from '../../live/throws.js';
import { loadBuiltin } from '../../shared/load.js';

export interface Budget {
  /** Accounts for one pause. */
  spend(): void;
  /** Makes sure that the next few throws pause, as when a test starts or a module loads. */
  renew(): void;
  /** Lets throws go by until the running code has ended, or until the next `renew`. */
  skip(): void;
  /** Whether any throw may have gone by without a pause. */
  hasRunOut(): boolean;
}

const MOST_SAVED = 60;
const EARNED_EACH_SECOND = 30;
const RENEWED = 5;
const REST_MILLISECONDS = 500;
/** With an empty budget, this many throws that the engine expects to end the program still pause. */
const OVERDRAFT = 5;

/** It starts with pausing off, until the first `renew`. */
export function createBudget(setMode: (mode: PauseMode) => void, onEmpty: () => void): Budget {
  // Both are taken now, before a test can fake them.
  const { setTimeout } = loadBuiltin('node:timers');
  const { uptime } = process;
  let balance = MOST_SAVED;
  let updatedAt = uptime();
  let isResting = false;
  let hasRunOut = false;

  function settle(change: (earned: number) => number): void {
    const now = uptime();
    balance = change(Math.min(MOST_SAVED, balance + (now - updatedAt) * EARNED_EACH_SECOND));
    updatedAt = now;
    if (balance >= 1) return setMode('all');
    setMode(balance > -OVERDRAFT ? 'uncaught' : 'none');
    if (!hasRunOut) onEmpty();
    hasRunOut = true;
    if (!isResting) setTimeout(wake, REST_MILLISECONDS).unref();
    isResting = true;
  }

  function wake(): void {
    isResting = false;
    renew();
  }

  function skip(): void {
    setMode('none');
    void Promise.resolve().then(renew);
  }

  const renew = (): void => settle((earned) => Math.max(earned, RENEWED));
  return { spend: () => settle((earned) => earned - 1), renew, skip, hasRunOut: () => hasRunOut };
}
