// Failing tests under `node:test`, whose process for a test file has no event for a test's result.
import { unnoticed } from '../../live/watcher.js';
import { loadBuiltin } from '../../shared/load.js';
import { type Reporter, showReport } from './reporter.js';

export const NODE_TEST_SCRIPT = 'node:internal/test_runner/test';

/** The part of Node's internal class of tests that is used here. */
interface NodeTest {
  readonly name: string;
  readonly parent?: NodeTest | null;
  readonly passed: boolean;
  readonly isTodo: boolean;
  readonly error: { readonly failureType?: string; readonly cause?: unknown } | null;
  /** It is called just before the test's own function, and is not on the stack below that. */
  getRunArgs(): unknown;
  report(): void;
}

/** The others are timeouts, cancellations and failed subtests, for which nothing was thrown. */
const THROWN_FAILURES = [
  'testCodeFailure',
  'hookFailed',
  'uncaughtException',
  'unhandledRejection',
];

/** The class is not exported, but each test is an async resource, and so a hook gets the first. */
export function watchNodeTest(reporter: Reporter, onFound: () => void): void {
  const hook = loadBuiltin('node:async_hooks').createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      hook.disable();
      unnoticed(() => observeTests(reporter, Object.getPrototypeOf(resource) as NodeTest));
      onFound();
    },
  });
  hook.enable();
}

function observeTests(reporter: Reporter, prototype: NodeTest): void {
  const before = (method: 'getRunArgs' | 'report', observe: (test: NodeTest) => void): void => {
    prototype[method] = new Proxy(prototype[method], {
      apply(original, test: NodeTest, values: unknown[]) {
        unnoticed(() => observe(test));
        return Reflect.apply(original, test, values);
      },
    });
  };
  before('getRunArgs', () => {
    reporter.renew();
    reporter.held.take();
  });
  before('report', (test) => {
    const { passed, error } = test;
    if (passed || isTodo(test) || !THROWN_FAILURES.includes(error?.failureType ?? '')) return;
    if ('cause' in error!)
      showReport(reporter, `failed test: ${nameOf(test)}`, error.cause, { isOfTest: true });
  });
}

function isTodo({ isTodo: own, parent }: NodeTest): boolean {
  return own || (!!parent && isTodo(parent));
}

function nameOf({ name, parent }: NodeTest): string {
  return parent?.parent ? `${nameOf(parent)} > ${name}` : name;
}
