// Recognises the test runners that redraw a terminal or sort output by test. Each is known by what
// it leaves in the test's globals or environment, and a runner that isn't known gets plain output.
import { loadBuiltin } from '../shared/load.js';
import { environmentVariable } from '../shared/runtime.js';
import { testGlobals } from '../shared/test-globals.js';
import { displayPath } from './paths.js';

export interface TestRunner {
  /** The test runs in a process whose standard error is a pipe to the runner. */
  readonly isChildProcess: boolean;
  /** The runner has told such a process that its own output goes to a terminal. */
  readonly claimsTerminal: boolean;
  /** Matches the source of the function that the runner puts in place of `process.stderr.write`. */
  readonly writerText?: RegExp;
  /** The file and the names of the running test, where the runner doesn't show them itself. */
  currentTest?(): string[];
}

interface VitestTask {
  readonly name: string;
  readonly concurrent?: boolean;
  readonly suite?: VitestTask;
  readonly file?: VitestTask;
}

interface JestState {
  readonly testPath?: string;
  currentConcurrentTestName?(): string | undefined;
}

export function findTestRunner(): TestRunner | undefined {
  if ('__vitest_worker__' in testGlobals()) {
    return {
      isChildProcess: loadBuiltin('node:worker_threads').isMainThread,
      claimsTerminal: environmentVariable('FORCE_TTY') === 'true',
      currentTest: currentVitestTest,
    };
  }
  // A program that a test starts inherits the variable, but doesn't run in Jest's sandbox.
  if (environmentVariable('JEST_WORKER_ID') && isInSandbox()) {
    return {
      isChildProcess: /\bprocessChild\.js$/.test(process.argv[1] ?? ''),
      claimsTerminal: environmentVariable('FORCE_COLOR') === '1',
      writerText: /\bdebouncedFlush\(|\b_+clearStatus\(/,
      currentTest: currentJestTest,
    };
  }
  // Playwright Test.
  if (environmentVariable('TEST_WORKER_INDEX') && process.connected) {
    return {
      isChildProcess: true,
      claimsTerminal: false,
      writerText: /\bdispatchEvent\(.stdErr\b/,
    };
  }
  return undefined;
}

function isInSandbox(): boolean {
  return testGlobals() !== globalThis || !(loadBuiltin('node:fs') instanceof Object);
}

function currentVitestTest(): string[] {
  const worker = Reflect.get(testGlobals(), '__vitest_worker__') as
    { current?: VitestTask; filepath?: string } | undefined;
  let names: string[] = [];
  for (let task = worker?.current; task && task !== task.file; task = task.suite) {
    // Of concurrent tasks, Vitest knows only which started last, so only their parent is certain.
    names = task.concurrent ? [] : [task.name, ...names];
  }
  return worker?.filepath ? [displayPath(worker.filepath), ...names] : [];
}

function currentJestTest(): string[] {
  const matchers = Reflect.get(testGlobals(), Symbol.for('$$jest-matchers-object')) as
    { state?: JestState } | undefined;
  const state = matchers?.state;
  if (!state?.testPath) return [];
  // Unlike `currentTestName`, this follows the async context, so it is right among concurrent tests.
  const name = state.currentConcurrentTestName?.();
  return [displayPath(state.testPath), ...(name ? [name] : [])];
}
