import { beforeAll, describe, expect, test } from 'vitest';
import { proveMocks } from '../support/mocks.ts';
import { printed, project, tool } from '../support/project.ts';
import { node } from '../support/runners.ts';
import { withPackages } from '../support/terminal.ts';

proveMocks([['this Node', node]]);

/** Two calls in a file, so that neither is labelled merely for being the only one. */
const BODY = `const k = 1, j = 2; debug(k); debug(j);
  traced(function twice(n) { return n * 2; })(k);`;

function expectLabels(stderr, file) {
  const lines = stderr
    .split('\n')
    .filter((line) => line.includes(file) && /^debug info|^→/.test(line));
  expect(
    lines.map((line) => /[kjn] = \d/.exec(line)?.[0]),
    stderr,
  ).toEqual(['k = 1', 'j = 2', 'n = 1']);
  expect(lines.join()).not.toContain('whereami:');
}

/** Each case has code for before and after the package is loaded, and a check for the end. */
const SPY_ON_ALL = `var spies = Object.keys(fs).filter((key) => /Sync$/.test(key) && fs[key]).map((key) => mocker.spyOn(fs, key));`;
const SPY_ON_CWD = "var spies = [mocker.spyOn(process, 'cwd').mockReturnValue('/elsewhere')];";
const CLEAR = 'spies.forEach((spy) => spy.mockClear());';
const NO_CALLS =
  'expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]); mocker.restoreAllMocks();';
const TIMERS =
  "['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate', 'Date', 'performance', 'hrtime', 'queueMicrotask', 'nextTick']";
const CASES = {
  'later-spies': ['', SPY_ON_ALL, NO_CALLS],
  'earlier-spies': [SPY_ON_ALL, CLEAR, NO_CALLS],
  'one-answer': [
    '',
    "mocker.spyOn(fs, 'readFileSync').mockReturnValueOnce('first');",
    "expect(fs.readFileSync('none')).toBe('first'); mocker.restoreAllMocks();",
  ],
  'mock-fs': [
    "const mock = require('mock-fs');",
    "mock({ note: 'fake' });",
    "const note = fs.readFileSync('note', 'utf8'); mock.restore(); expect(note).toBe('fake');",
  ],
  timers: [
    '',
    `mocker.useFakeTimers({ toFake: ${TIMERS} });`,
    'const count = mocker.getTimerCount(); mocker.useRealTimers(); expect(count).toBe(0);',
  ],
  'later-cwd': ['', SPY_ON_CWD, NO_CALLS],
  'earlier-cwd': [SPY_ON_CWD, CLEAR, NO_CALLS],
  reset: ['', 'mocker.resetModules();', ''],
};

function filesFor(extension, head) {
  const entries = Object.entries(CASES).map(([name, [before, after, check]]) => [
    `${name}.test.${extension}`,
    `${head}\ntest('t', async () => { ${before} const { debug, traced } = require('whereami-ts'); ${after}\n${BODY}\n${check} });`,
  ]);
  return Object.fromEntries(entries);
}

const inTest = (body) => `\ntest('t', () => { ${body} });`;
const REQUIRE = "const { debug, traced } = require('whereami-ts');";
const JEST_FILES = {
  ...filesFor('js', "const fs = require('fs'), mocker = jest;"),
  'modules.test.js': `jest.mock('fs'); jest.mock('path'); jest.mock('util'); ${REQUIRE}${inTest(`${BODY} expect(require('fs').readFileSync).not.toHaveBeenCalled();`)}`,
  'memfs.test.js': `jest.mock('fs', () => require('memfs').fs); ${REQUIRE}${inTest(BODY)}`,
  'automock.test.js': `jest.enableAutomock(); jest.unmock('whereami-ts'); ${REQUIRE}${inTest(BODY)}`,
  'isolated.test.js': `let debug, traced; jest.isolateModules(() => ({ debug, traced } = require('whereami-ts')));${inTest(BODY)}`,
};
const IMPORTS = "import { expect, test, vi } from 'vitest';";
const IMPORT = "import { debug, traced } from 'whereami-ts';";
const VITEST_FILES = {
  ...filesFor('mjs', `${IMPORTS} import fs from 'node:fs'; const mocker = vi;`),
  'modules.test.mjs': `${IMPORTS} ${IMPORT} vi.mock('node:fs'); vi.mock('node:path'); vi.mock('node:util');${inTest(BODY)}`,
  'memfs.test.mjs': `${IMPORTS} ${IMPORT} vi.mock('node:fs', async () => (await import('memfs')).fs);${inTest(BODY)}`,
};

describe.for([
  ['Jest', JEST_FILES, [tool('jest'), '-i']],
  // Vitest can't fake `nextTick` in a fork.
  ['Vitest', VITEST_FILES, [tool('vitest'), 'run', '--pool=threads']],
])('%s', ([, files, command]) => {
  let result;
  beforeAll(() => {
    const place = withPackages(project({ 'package.json': {}, ...files }), 'mock-fs', 'memfs');
    result = place.attempt(command, { env: { WHEREAMI_LAYOUT: 'line', NO_COLOR: '1' } });
  });

  test('no mock notices the package', () => {
    expect(result.status, result.stdout + result.stderr).toBe(0);
  });

  test.for(Object.keys(files))('%s has its labels', (file) => {
    expectLabels(result.stderr, ` ${file}:`);
  });
});

test("a first call after Jest's environment is torn down has its labels", () => {
  const code = `${REQUIRE} test('t', () => { require('timers').setTimeout(() => {\n${BODY} }, 1500); });`;
  const place = project({ 'package.json': {}, 'late.test.js': code });
  expectLabels(printed(place, [tool('jest'), '--transform={}']).join('\n'), 'late.test.js');
});

test('a second copy of the package goes on with the trace file of the first', () => {
  const code = `for (const name of ['first', 'second']) {
    for (const key of Object.keys(require.cache)) delete require.cache[key];
    const { configure, traced } = require('whereami-ts');
    configure({ traceFile: 'trace.json' });
    traced(() => {}, { name })();
  }`;
  const place = project({ 'main.cjs': code });
  place.run([node, 'main.cjs']);
  const names = JSON.parse(place.read('trace.json')).map(({ name }) => name);
  expect([...new Set(names)]).toEqual(['first', 'second']);
});
