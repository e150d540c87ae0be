// Failing tests under Jest. A report is made as soon as its test is done, and is shown at the end of
// the file, when it is certain that no retry has passed.
import { writeStandardError } from '../../print/standard-error.js';
import { catchesErrors } from './catching.js';
import { type Reporter, showReport } from './reporter.js';
import { adoptRunner, observeProperty } from './runner-state.js';

/** A thrown value, or one paired with an error that marks where its test or hook was declared. */
type JestError = unknown;

interface JestTest {
  readonly name: string;
  readonly parent?: JestTest;
  readonly errors: JestError[];
  readonly status: string | null;
  readonly invocations: number;
}

/** The state of jest-circus. */
interface JestState {
  currentlyRunningTest: JestTest | null;
  /** It is read once, when the file is torn down. */
  originalGlobalErrorHandlers: unknown;
  readonly hasStarted: boolean;
  readonly unhandledErrors: JestError[];
}

let latestState: WeakRef<JestState> | undefined;

/** Returns whether Jest runs tests in this realm. */
export function watchJest(reporter: Reporter, global: object): boolean {
  const key = Object.getOwnPropertySymbols(global).find(
    ({ description }) => description === 'JEST_STATE_SYMBOL',
  );
  const state = key && (Reflect.get(global, key) as JestState | undefined);
  if (!state) return false;
  if (!adoptRunner(global, state)) return true;
  if (!latestState) showLoadFailures(reporter);
  latestState = new WeakRef(state);
  watchTests(reporter, state, observeSuppressed(global));
  return true;
}

function watchTests(reporter: Reporter, state: JestState, suppressed: () => unknown[]): void {
  const running = new Set<JestTest>();
  const reports = new Map<JestTest, { thrown: unknown; text: string }[]>();
  observeProperty(state, 'currentlyRunningTest', {
    onWrite(started) {
      if (started) {
        running.add(started);
        reporter.held.take();
        return reporter.renew();
      }
      const isAlone = running.size === 1;
      // Several tests may be running, and a retried one still has the status of its last attempt.
      for (const test of running) {
        if (test.status === null || (!isAlone && test.invocations > 1 && test.errors.length === 0))
          continue;
        running.delete(test);
        const title = `failed test: ${nameOf(test)}`;
        const thrown = [...test.errors.map(thrownValueOf), ...(isAlone ? suppressed() : [])];
        reports.set(
          test,
          thrown.map((each) => ({
            thrown: each,
            text: reporter.render(title, each, { isOfTest: true }),
          })),
        );
      }
    },
  });
  observeProperty(state, 'originalGlobalErrorHandlers', {
    onRead() {
      const failures = [...reports].flatMap(([test, made]) => (test.errors.length > 0 ? made : []));
      // The error of a `beforeAll` hook fails each test below it.
      const distinct = failures.filter(
        ({ thrown }, index) => failures.findIndex((other) => other.thrown === thrown) === index,
      );
      reports.clear();
      for (const { text } of distinct) if (text !== '') writeStandardError(text);
      for (const error of state.unhandledErrors) {
        showReport(reporter, 'error outside any test', thrownValueOf(error));
      }
    },
  });
}

/**
 * A snapshot that doesn't match throws nothing: its error is put in a list, and the test goes on. So
 * it is thrown and caught at that moment, to take the variables. The result reads the list.
 */
function observeSuppressed(global: object): () => unknown[] {
  const matchers = Reflect.get(global, Symbol.for('$$jest-matchers-object')) as
    { state?: { suppressedErrors: unknown[] } } | undefined;
  const state = matchers?.state;
  if (!state?.suppressedErrors) return () => [];
  function push(this: unknown[], ...errors: unknown[]): number {
    try {
      throw errors[0];
    } catch {
      return Array.prototype.push.apply(this, errors);
    }
  }
  const watch = (list: unknown[]): void =>
    void Object.defineProperty(list, 'push', { value: push, configurable: true });
  watch(state.suppressedErrors);
  observeProperty(state, 'suppressedErrors', { onWrite: watch });
  return () => state.suppressedErrors;
}

/** An error that escapes a test file while it loads ends the file with no event at all. */
function showLoadFailures(reporter: Reporter): void {
  const { thread } = reporter;
  reporter.onThrow(({ thrown, frames }, isRejection) => {
    if (isRejection || latestState?.deref()?.hasStarted !== false) return;
    const outermost = frames.findLastIndex(({ script }) => !thread.kindOf(script));
    const escapes =
      outermost >= 0 &&
      !frames.slice(0, outermost + 1).some((frame) => catchesErrors(thread, frame));
    if (escapes)
      showReport(reporter, 'error while loading a test file', thrown, { isAtThrow: true });
  });
}

function thrownValueOf(error: JestError): unknown {
  return Array.isArray(error) ? (error[0] ?? error[1]) : error;
}

function nameOf({ name, parent }: JestTest): string {
  // The outermost block is Jest's own.
  return parent?.parent ? `${nameOf(parent)} > ${name}` : name;
}
