import { describe, expect, test } from 'vitest';
import { project, tool } from '../support/project.ts';
import { node } from '../support/runners.ts';
import { finalScreen, withPackages } from '../support/terminal.ts';

const ESM = "import { debug, traced } from 'whereami-ts';";
const CJS = "const { debug, traced } = require('whereami-ts');";
const VITEST = `${ESM} import { test } from 'vitest';`;
const PLAYWRIGHT = `${CJS} const { test } = require('@playwright/test');`;

/** The second test outlasts two redraws. Both fail if a spy sees anything. */
const suite = (imports) => `${imports}
async function watched(run) {
  const targets = [...['log', 'error', 'warn', 'info', 'debug'].map((key) => [console, key]), [process.stderr, 'write']];
  let calls = 0;
  const saved = targets.map(([owner, key]) => owner[key]);
  for (const [owner, key] of targets) owner[key] = () => ++calls;
  run();
  targets.forEach(([owner, key], index) => (owner[key] = saved[index]));
  if (calls > 0) throw new Error('a spy was called');
}
test('quick', () => watched(() => { const a = 5, b = 8; debug(a, b); }));
test('slow', async () => {
  const double = traced(function double(n) { return n * 2; });
  for (const round of [1, 2]) {
    await new Promise((resolve) => setTimeout(resolve, 1100));
    await watched(() => { debug(round); double(round); });
  }
});`;

const vitest = (...flags) => [tool('vitest'), ...flags];
const jest = (...flags) => [tool('jest'), '--transform={}', '--no-watchman', ...flags];
const playwright = (...flags) => [tool('playwright'), 'test', ...flags];

function suiteProject(file, text, more = {}) {
  const place = project({ 'package.json': {}, [file]: text, ...more });
  return withPackages(place, '@playwright/test', 'jest-fail-on-console', 'vitest-fail-on-console');
}

const countOf = (text, part) => text.split(part).length - 1;

function expectEachOnce(text, file) {
  const parts = [`debug info at ${file}:11\nfunction <anonymous>\na = 5\nb = 8\n`];
  for (const round of [1, 2]) {
    parts.push(`\nround = ${round}\n`, `→ double(n = ${round}) at ${file}:16\n`);
    parts.push(`← double = ${round * 2} (`);
  }
  expect(
    parts.map((part) => countOf(text, part)),
    text,
  ).toEqual(parts.map(() => 1));
  expect(countOf(text, `debug info at ${file}`), text).toBe(3);
  expect(text).not.toContain('a spy was called');
}

function expectHeadings(text, file) {
  expect(text).toContain(`stderr | ${file} > quick\ndebug info at ${file}:11\n`);
  expect(countOf(text, `stderr | ${file} > slow\ndebug info at ${file}:16\n`), text).toBe(2);
}

const YELLOW_FIVE = '\x1b[33m5';

describe.skipIf(process.platform === 'win32').concurrent('on a terminal', () => {
  const strictVitest = {
    'vitest.config.mjs': `export default { test: { setupFiles: 'setup.mjs', onConsoleLog() { throw new Error('a spy was called'); } } };`,
    'setup.mjs': "import failOnConsole from 'vitest-fail-on-console'; failOnConsole();",
  };
  test.for([
    ['forks', 'run'],
    ['threads', 'run'],
    ['vmThreads', 'run'],
    ['vmForks', 'run'],
    ['forks', 'watch', 'Waiting for file changes'],
    ['threads', 'watch', 'Waiting for file changes'],
  ])('Vitest in %s, %s', async ([pool, mode, until]) => {
    const place = suiteProject('a.test.mjs', suite(VITEST), strictVitest);
    const { text, colored } = await finalScreen(place, vitest(mode, `--pool=${pool}`), { until });
    expectEachOnce(text, 'a.test.mjs');
    expectHeadings(text, 'a.test.mjs');
    expect(text).toContain('Tests  2 passed (2)');
    expect(countOf(text, 'Test Files'), text).toBe(1);
    expect(colored).toContain(YELLOW_FIVE);
  });

  const strictJest = {
    'b.test.js': "test('other', () => {});",
    'setup.js': "require('jest-fail-on-console')();",
    'jest.config.json': { setupFilesAfterEnv: ['./setup.js'] },
  };
  test.for([
    ['one file', ['a.test.js']],
    ['in band', ['-i']],
    ['workers', ['--maxWorkers=2']],
    ['worker threads', ['--maxWorkers=2', '--workerThreads']],
    ['watching', ['--watchAll', '--maxWorkers=2'], 'Watch Usage'],
    ['watching in band', ['--watchAll', '-i'], 'Watch Usage'],
  ])('Jest, %s', async ([, flags, until]) => {
    const place = suiteProject('a.test.js', suite(CJS), strictJest);
    const { text, colored } = await finalScreen(place, jest(...flags), { until });
    expectEachOnce(text, 'a.test.js');
    expectHeadings(text, 'a.test.js');
    expect(text).toMatch(/Tests: +(\d) passed, \1 total/);
    expect(countOf(text, 'Test Suites:'), text).toBe(1);
    expect(colored).toContain(YELLOW_FIVE);
  });

  test('Jest, with a spy on standard error that is older than the package', async () => {
    const spy =
      "const spy = jest.spyOn(process.stderr, 'write'); afterAll(() => { const { length } = spy.mock.calls; spy.mockRestore(); if (length) throw new Error('a spy was called'); });";
    const place = suiteProject('a.test.js', suite(spy + CJS));
    expectEachOnce((await finalScreen(place, jest())).text, 'a.test.js');
  });

  test.for([
    ['node --test', `${CJS} const { test } = require('node:test');`, [node, '--test']],
    ['Mocha', `${CJS} const test = it;`, [tool('mocha'), '--timeout=0', 'a.test.js']],
    ['Playwright, list', PLAYWRIGHT, playwright('--reporter=list')],
    ['Playwright, line', PLAYWRIGHT, playwright('--reporter=line')],
  ])('%s', async ([, imports, command]) => {
    const { text, colored } = await finalScreen(suiteProject('a.test.js', suite(imports)), command);
    expectEachOnce(text, 'a.test.js');
    expect(text).toMatch(/2 pass|pass 2/);
    expect(colored).toContain(YELLOW_FIVE);
  });

  test('concurrent tests are not taken for each other', async () => {
    const tests = `for (const name of ['one', 'two']) test.concurrent(name, async () => { await new Promise((resolve) => setTimeout(resolve, 50)); debug(name); });`;
    const inJest = await finalScreen(suiteProject('a.test.js', CJS + tests), jest());
    for (const name of ['one', 'two']) {
      expect(inJest.text).toMatch(new RegExp(`> ${name}\n.*\n.*\nname = '${name}'`));
    }
    const inVitest = await finalScreen(suiteProject('a.test.mjs', VITEST + tests), vitest('run'));
    expect(inVitest.text).toContain('stderr | a.test.mjs\ndebug info');
    expect(inVitest.text).not.toContain('stderr | a.test.mjs >');
  });

  const KILL = "process.kill(process.pid, 'SIGKILL');";
  const LOOP = 'for (;;);';
  const inThreads = ['a.test.mjs', VITEST, vitest('run', '--pool=threads')];
  test.for([
    ['Jest is killed', 'a.test.js', CJS, jest(), KILL],
    ['Jest exits', 'a.test.js', CJS, jest(), 'process.exit(1);'],
    ['Jest never ends', 'a.test.js', CJS, jest(), LOOP],
    ["Vitest's fork is killed", 'a.test.mjs', VITEST, vitest('run'), KILL],
    ["Vitest's thread exits", ...inThreads, 'process.reallyExit(1);'],
    ["Vitest's thread never ends", ...inThreads, LOOP],
    ["Playwright's worker is killed", 'a.test.js', PLAYWRIGHT, playwright(), KILL],
  ])('nothing is lost when %s', async ([, file, imports, command, end]) => {
    const code = `${imports}\ntest('ends', () => { for (let n = 1; n <= 400; n++) debug(n); ${end} });`;
    const options = end === LOOP ? { until: 'n = 400', keys: ['C-c'] } : {};
    const { text } = await finalScreen(suiteProject(file, code), command, options);
    const numbers = [...text.matchAll(/^n = (\d+)$/gm)].map(([, digits]) => Number(digits));
    expect(numbers).toEqual(Array.from({ length: 400 }, (_, index) => index + 1));
  });

  test.skipIf(process.platform !== 'linux')('a redirected standard error stays plain', async () => {
    const place = suiteProject('a.test.mjs', `${VITEST}\ntest('t', () => { debug(1 + 1); });`);
    await finalScreen(place, vitest('run'), { redirect: '2>errors' });
    expect(place.read('errors')).toBe(
      'debug info at a.test.mjs:2\nfunction <anonymous>\n1 + 1 = 2\n',
    );
  });
});

test("Playwright's report gives each test its own output", () => {
  const code = `${PLAYWRIGHT} for (let n = 0; n < 20; n++) test('t' + n, () => { debug(n); });`;
  const { stdout } = suiteProject('a.test.js', code).run(playwright('--reporter=json'), {
    env: { WHEREAMI_LAYOUT: 'json' },
  });
  const printed = JSON.parse(stdout).suites[0].specs.map(({ tests }) =>
    tests[0].results[0].stderr.map(({ text }) => JSON.parse(text).values[0].value).join(),
  );
  expect(printed).toEqual(Array.from({ length: 20 }, (_, n) => String(n)));
});
