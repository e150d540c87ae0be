// Decides when an error is reported: when nothing handles it, when a test fails, or with `--caught`.
import { unnoticed } from '../../live/watcher.js';
import { dataOf } from '../../print/getters.js';
import { isObject } from '../../shared/properties.js';
import { config } from '../config.js';
import type { Thread } from '../thread.js';
import { showCaughtErrors } from './caught.js';
import { watchJest } from './jest.js';
import { NODE_TEST_SCRIPT, watchNodeTest } from './node-test.js';
import { createReporter, type Reporter, showReport } from './reporter.js';
import { watchVitest } from './vitest.js';

/** Returns the function that looks for a test runner in the thread's realms. */
export function watchCrashes(thread: Thread): () => void {
  const reporter = createReporter(thread);
  let isUnderRunner = false;
  const noteRunner = (): void => {
    isUnderRunner = true;
    reporter.held.announceTests();
  };
  const findRunners = (): void => {
    for (const global of thread.realms()) {
      if (watchJest(reporter, global) || watchVitest(reporter, global)) noteRunner();
    }
  };
  if (config.caught) showCaughtErrors(reporter);
  watchUnhandled(reporter, () => isUnderRunner);
  thread.onScript((script) => {
    if (script.url === NODE_TEST_SCRIPT) watchNodeTest(reporter, noteRunner);
    if (thread.kindOf(script)) return;
    // Nothing pauses before the program's own code loads, so a package manager runs at full speed.
    reporter.renew();
    findRunners();
  });
  return findRunners;
}

/** A listener would count as handling a rejection, so the events are seen on their way to any. */
function watchUnhandled(reporter: Reporter, isUnderRunner: () => boolean): void {
  let isRejectionShown = false;
  const observe = (event: unknown, thrown: unknown, origin: unknown): void => {
    const isRejection = event === 'unhandledRejection';
    // Where a test has added a listener to the runner's own, it expects the error.
    const listeners = process.listenerCount(isRejection ? event : 'uncaughtException');
    if (isUnderRunner() && listeners > 1) return;
    // Node raises an unhandled rejection again as an exception, wrapped if it is not an error.
    const isRepeat = origin === 'unhandledRejection' && isRejectionShown;
    isRejectionShown = isRejection && listeners === 0;
    if (isRepeat || isFromWorker(thrown)) return;
    const title = isRejection ? 'unhandled rejection' : 'uncaught error';
    if (isUnderRunner() || !reporter.held.isStartedByTest()) showReport(reporter, title, thrown);
    else
      reporter.held.hold(
        reporter.render(`${title} in a worker or process that a test started`, thrown),
      );
    reporter.markShown(thrown);
  };
  const fromWorkers = new WeakSet<object>();
  const isFromWorker = (thrown: unknown): boolean => isObject(thrown) && fromWorkers.has(thrown);
  // A worker has shown its own error, of which its parent gets a copy.
  reporter.onThrow(({ thrown, frames }) => {
    const isRelayed = frames[1]?.script?.url === 'node:internal/worker';
    if (isRelayed && isObject(thrown)) fromWorkers.add(thrown);
  });
  const emit = new Proxy(process.emit, {
    apply(original, receiver, values: unknown[]) {
      const [event, thrown, origin] = values;
      if (event === 'warning' && isCausedByPause(thrown)) return false;
      if (event === 'unhandledRejection' || event === 'uncaughtExceptionMonitor') {
        unnoticed(() => observe(event, thrown, origin));
      }
      return Reflect.apply(original, receiver, values);
    },
  });
  Object.defineProperty(process, 'emit', { value: emit, writable: true, configurable: true });
}

/** In a pause, Node 20 reads `splice` on each frame's `this`, which a module that is still loading reports. */
function isCausedByPause(warning: unknown): boolean {
  const message = isObject(warning) ? dataOf(warning, 'message') : undefined;
  return (
    typeof message === 'string' &&
    message.startsWith("Accessing non-existent property 'splice' of module exports")
  );
}
