// Lets a cache keep a failure for only as long as its cause lasts. Code that depends on something
// changeable, such as a file, says so with `dependOn`, and a failed result remembers those things.
import { loadBuiltin } from './load.js';

/** For each thing that a result depends on, a test of whether it has changed since. */
type Dependencies = Map<string, () => boolean>;

export interface Attempt<Value> {
  readonly value: Value;
  /** Set only for a failure that may pass. */
  readonly retry?: {
    readonly dependencies: Dependencies;
    tests: number;
    testedAt: number;
    isDue: boolean;
  };
}

/** A failure is tested at each use until it has cost this many tests, and then at intervals. */
const EAGER_TESTS = 500;
const TEST_INTERVAL_MILLISECONDS = 20;
/** 128 KB on a 64-bit engine, of which V8 needs 40 KB just to compile a function. */
const STACK_ROOM_SLOTS = 16_384;

let collected: Dependencies | undefined;
let stackFiller: number[] | undefined;
let clock: { now(): number } | undefined;

/** Notes that the attempts in progress depend on something. A later note replaces one of its key. */
export function dependOn(key: string, hasChanged: () => boolean): void {
  collected?.set(key, hasChanged);
}

export function attempt<Value>(
  compute: () => Value,
  hasFailed: (value: Value) => boolean,
): Attempt<Value> {
  const dependencies: Dependencies = new Map();
  const value = collectInto(dependencies, compute);
  const isFailure = hasFailed(value);
  // Any `catch` on the way may have taken a stack overflow for a failure of another kind.
  if (isFailure && !hasStackRoom()) dependencies.set('stack', hasStackRoom);
  passOn(dependencies);
  if (!isFailure || dependencies.size === 0) return { value };
  return { value, retry: { dependencies, tests: 0, testedAt: 0, isDue: false } };
}

/** Whether a cached attempt can still be used: it succeeded, or what it failed on is unchanged. */
export function isCurrent<Value>(cached: Attempt<Value> | undefined): cached is Attempt<Value> {
  const retry = cached?.retry;
  if (!retry) return cached !== undefined;
  const now = (clock ??= loadBuiltin('node:perf_hooks').performance).now();
  const isTestDue = retry.tests < EAGER_TESTS || now - retry.testedAt >= TEST_INTERVAL_MILLISECONDS;
  if (isTestDue && !retry.isDue) {
    const tests = [...retry.dependencies.values()];
    retry.isDue = collectInto(undefined, () => tests.some((hasChanged) => hasChanged()));
    retry.tests += tests.length;
    retry.testedAt = now;
  }
  if (!retry.isDue) passOn(retry.dependencies);
  return !retry.isDue;
}

/** Like `memoize`, but a failure is computed again once its cause may have passed. */
export function memoizeAttempts<Key extends object, Value>(
  compute: (key: Key) => Value,
  hasFailed: (value: Value) => boolean,
): (key: Key) => Value {
  const attempts = new WeakMap<Key, Attempt<Value>>();
  return (key) => {
    const cached = attempts.get(key);
    if (isCurrent(cached)) return cached.value;
    const latest = attempt(() => compute(key), hasFailed);
    attempts.set(key, latest);
    return latest.value;
  };
}

/** Throws the engine's `RangeError` if the call stack is nearly full. */
export function requireStackRoom(): void {
  Reflect.apply(() => {}, undefined, (stackFiller ??= Array(STACK_ROOM_SLOTS).fill(0)));
}

function hasStackRoom(): boolean {
  try {
    requireStackRoom();
    return true;
  } catch {
    return false;
  }
}

function collectInto<Value>(dependencies: Dependencies | undefined, compute: () => Value): Value {
  const outer = collected;
  collected = dependencies;
  try {
    return compute();
  } finally {
    collected = outer;
  }
}

/** An attempt that uses another's result depends on the same things. */
function passOn(dependencies: Dependencies): void {
  if (collected) for (const [key, hasChanged] of dependencies) collected.set(key, hasChanged);
}
