// Failing tests under Vitest, which keeps only a copy of each error.
import { dataOf, harmlessRead } from '../../print/getters.js';
import { isObject } from '../../shared/properties.js';
import type { Capture } from './capture.js';
import { type Reporter, showReport } from './reporter.js';
import { adoptRunner, observeProperty } from './runner-state.js';

/** A test, a suite or a file. */
interface VitestTask {
  readonly name: string;
  readonly type: string;
  readonly concurrent?: boolean;
  readonly suite?: VitestTask;
  readonly result?: { readonly state: string; readonly errors?: readonly unknown[] };
}

interface VitestState {
  /** It is set when a task starts, and again when one has ended with all its retries. */
  current: VitestTask | undefined;
}

const MOST_RECENT = 100;

/** Returns whether Vitest runs tests in this realm. */
export function watchVitest(reporter: Reporter, global: object): boolean {
  const state = dataOf(global, '__vitest_worker__') as VitestState | undefined;
  if (!state) return false;
  if (!adoptRunner(global, state)) return true;
  const running = new Set<VitestTask>(state.current ? [state.current] : []);
  const ended = new WeakSet<VitestTask>();
  // Until its copy is matched, nothing else may keep a caught error alive.
  let recent: Capture[] = [];
  reporter.onThrow(({ thrown }) => {
    const first = running.size > 0 ? reporter.captures.of(thrown) : undefined;
    if (first) recent = [first, ...recent.filter((other) => other !== first)].slice(0, MOST_RECENT);
  });
  observeProperty(state, 'current', {
    onWrite(current) {
      if (current && !ended.has(current)) running.add(current);
      reporter.renew();
      const tasks = [...running];
      for (const task of tasks.filter((each) => hasEnded(each, current))) {
        running.delete(task);
        ended.add(task);
        if (task.result?.state === 'fail') showFailure(reporter, task, recent);
      }
      reporter.held.take();
      if (!current) {
        running.clear();
        recent = [];
      }
    },
  });
  return true;
}

/** Between two attempts a test's state is `fail` too, which only a concurrent test could see. */
function hasEnded(task: VitestTask, current: VitestTask | undefined): boolean {
  if (!['pass', 'fail', 'skip'].includes(task.result?.state ?? '')) return false;
  if (!task.concurrent || task.type !== 'test') return true;
  return (
    current === undefined || !isWithin(current, task.suite) || task.suite?.result?.state !== 'run'
  );
}

function isWithin(task: VitestTask | undefined, suite: VitestTask | undefined): boolean {
  return task === suite || (task !== undefined && isWithin(task.suite, suite));
}

function showFailure(reporter: Reporter, task: VitestTask, recent: readonly Capture[]): void {
  const captureOf = (copy: unknown): Capture | undefined => {
    const matches = recent.filter(({ thrown }) => isCopyOf(copy, thrown));
    // Concurrent tests from one table can throw errors that look the same.
    return task.concurrent && matches.length > 1 ? undefined : matches[0];
  };
  // Each attempt of a retried test leaves its error.
  const distinct = new Map(
    (task.result?.errors ?? []).map((copy) => [stackOf(copy) ?? copy, copy]),
  );
  for (const copy of distinct.values()) {
    const title = `failed ${task.type}: ${nameOf(task)}`;
    showReport(reporter, title, captureOf(copy)?.thrown ?? copy, {
      isOfTest: true,
      captureOf: (thrown) => reporter.captures.of(thrown) ?? captureOf(thrown),
    });
  }
}

function isCopyOf(copy: unknown, thrown: unknown): boolean {
  const stack = stackOf(copy);
  // Vitest puts a thrown string or number into an object.
  if (!isObject(thrown))
    return stack === undefined && isObject(copy) && dataOf(copy, 'message') === String(thrown);
  return stack !== undefined && stack === stackOf(thrown);
}

/** The pause at an error's throw has formatted its stack, so reading that runs no getter any more. */
function stackOf(error: unknown): string | undefined {
  const stack = isObject(error) ? harmlessRead(error, 'stack') : undefined;
  return typeof stack === 'string' ? stack : undefined;
}

function nameOf({ name, suite }: VitestTask): string {
  return suite ? `${nameOf(suite)} > ${name}` : name;
}
