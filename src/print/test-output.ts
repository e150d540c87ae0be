// Output under a test runner. A reporter on a terminal erases the last lines of the screen to redraw
// its status, so text has to pass through the runner, which then puts it above that status.
import { isCharacterDevice } from '../shared/file-system.js';
import { loadBuiltin } from '../shared/load.js';
import { isSpy, textOfFunction } from '../shared/mocks.js';
import { ansiColor, isTerminal, STANDARD_ERROR, wantsColor } from './ansi.js';
import { postToParentThread, sendToParentProcess, type Writer } from './runner-channels.js';
import { findTestRunner, type TestRunner } from './test-runners.js';
import { escapeLine } from './text.js';

/** Blank lines for a reporter to erase in the place of the text, when it can't be told of the text. */
const PADDING = '\n'.repeat(12);

interface RunnerOutput {
  readonly runner: TestRunner;
  readonly isOnTerminal: boolean;
  /** The runner's own `process.stderr.write`, once it has been seen with no spy on top of it. */
  writer: Writer | undefined;
}

// The first look is at import, before a test's spy can cover the runner's writer.
let found = findRunnerOutput();
let isSettled = false;
let lastHeading: string | undefined;

/** The second look is at the first use, since a preloaded package is older than the runner. */
function runnerOutput(): RunnerOutput | undefined {
  if (!isSettled) noticeTestRunner();
  isSettled = true;
  return found;
}

/** Looks for a test runner again. Call it when one has started, before any test can set a spy. */
export function noticeTestRunner(): void {
  found ??= findRunnerOutput();
}

/** Whether standard error is a terminal, or a pipe that a test runner copies to one. */
export function reachesTerminal(): boolean {
  return runnerOutput()?.isOnTerminal ?? isTerminal(STANDARD_ERROR);
}

/** Returns `false`, having written nothing, if the text needs no more than a direct write. */
export function writeUnderTestRunner(text: string, writeDirectly: Writer): boolean {
  const output = runnerOutput();
  if (!output) return false;
  try {
    const { runner, isOnTerminal } = output;
    const writer = (output.writer ??= findWriter(runner));
    const whole = isOnTerminal ? heading(runner) + text : text;
    if (runner.isChildProcess) {
      // The runner reads the pipe too, but only its writer keeps the text in step with the tests.
      if (!writer || !sendToParentProcess(writer, whole)) writeDirectly(whole);
    } else if (isOnTerminal) writeAboveStatus(whole, writer, writeDirectly);
    else return false;
    return true;
  } catch {
    // The runner's internals are not as expected.
    return false;
  }
}

/** For a reporter in this process, which shares the terminal with the test. */
function writeAboveStatus(text: string, writer: Writer | undefined, writeDirectly: Writer): void {
  if (!loadBuiltin('node:worker_threads').isMainThread) {
    if (!postToParentThread(text)) writeDirectly(text + PADDING);
  } else if (writer) writer(text);
  else {
    // A reporter that redraws replaces the stream's `write`, so the inherited one means that none does.
    writeDirectly(Object.hasOwn(process.stderr, 'write') ? text + PADDING : text);
  }
}

function findRunnerOutput(): RunnerOutput | undefined {
  const runner = findTestRunner();
  if (!runner) return undefined;
  const isOnTerminal = runner.isChildProcess
    ? isParentOnTerminal(runner)
    : isTerminal(STANDARD_ERROR);
  return { runner, isOnTerminal, writer: findWriter(runner) };
}

function isParentOnTerminal({ claimsTerminal }: TestRunner): boolean {
  try {
    // Linux can tell even if only one of the runner's outputs is redirected.
    return isCharacterDevice(`/proc/${process.ppid}/fd/${STANDARD_ERROR}`) ?? claimsTerminal;
  } catch {
    return claimsTerminal;
  }
}

function findWriter({ writerText }: TestRunner): Writer | undefined {
  if (!writerText) return undefined;
  const { write } = process.stderr;
  const isRunners = !isSpy(write) && writerText.test(textOfFunction(write));
  return isRunners ? write.bind(process.stderr) : undefined;
}

/** The line that names the running test. Texts of one synchronous run share it. */
function heading(runner: TestRunner): string {
  const names = runner.currentTest?.() ?? [];
  const line = escapeLine(`stderr | ${names.join(' > ')}`);
  if (names.length === 0 || line === lastHeading) return '';
  lastHeading = line;
  // Fake timers can replace `queueMicrotask`, but not a promise's callback.
  void Promise.resolve().then(() => (lastHeading = undefined));
  return `${wantsColor(STANDARD_ERROR, () => true) ? ansiColor('faint', line) : line}\n`;
}
