import { describe, expect, test } from 'vitest';
import { project, tool, whereamiCommand } from '../support/project.ts';
import { BILL, countOf, watched } from '../support/run.ts';
import {
  expectFailureReports,
  failingTests,
  LIBRARY,
  proveNodeTest,
} from '../support/run-tests.ts';
import { node, TS_JEST, withType } from '../support/runners.ts';
import { finalScreen, withPackages } from '../support/terminal.ts';

const FAILING = failingTests('expect(got).toBe(wanted)');

function jestProject(code, settings = {}, more = {}) {
  const place = project({
    'library.cjs': LIBRARY,
    'a.test.js': `const { cents } = require('./library.cjs');${code}`,
    'b.test.js': "test('other', () => {});",
    'package.json': {},
    ...more,
  });
  return place.write({ 'jest.config.json': { cacheDirectory: place.path('.cache'), ...settings } });
}

const vitestProject = (code, more = {}) =>
  project({
    'library.cjs': LIBRARY,
    'a.test.ts': `import { beforeEach, describe, expect, test, vi } from 'vitest'; import { cents } from './library.cjs';${code}`,
    ...more,
  });

const EXPECTING = `
  test('expects', async () => {
    expect(() => cents({ sku: 'a' })).toThrow();
    await expect((async () => cents({ sku: 'b' }))()).rejects.toThrow();
  });`;

describe('node:test', () => proveNodeTest(node));

describe('Jest', () => {
  test.each([
    ['in band', {}, ['-i']],
    ['in workers', {}, ['--maxWorkers=2', '--workerIdleMemoryLimit=1GB']],
    ['with jsdom', { testEnvironment: 'jsdom' }, ['-i']],
  ])('shows the variables of each failing test %s', (_name, settings, flags) => {
    const place = withPackages(jestProject(FAILING, settings), 'jest-environment-jsdom');
    expectFailureReports(watched(place, [], [tool('jest'), flags]));
  });

  test('prints nothing for a run that passes, even after a retry', () => {
    const retried = `
      test.failing('known', () => cents({ sku: 'c' }));
      jest.retryTimes(2);
      let attempts = 0;
      test('flaky', () => expect(++attempts).toBe(3));`;
    const { text, status } = watched(jestProject(EXPECTING + retried), [], [tool('jest')]);
    expect([status, countOf(text, 'whereami: ')]).toEqual([0, 0]);
  });

  test('shows the last attempt of a retried test, and each concurrent test', () => {
    const code = `
      jest.retryTimes(1);
      let attempts = 0;
      test('hopeless', () => { const attempt = ++attempts; expect(attempt).toBe(0); });
      test.concurrent.each([30, 1])('waits %d', async (delay) => {
        await new Promise((done) => setTimeout(done, delay));
        expect(delay < 0).toBe(true);
      });`;
    const { text } = watched(jestProject(code), [], [tool('jest')]);
    expect(text.match(/^ +attempt = .*/gm)).toEqual(['      attempt = 2']);
    expect(text).toMatch(/failed test: waits 30\n(?:(?!whereami)[^])*delay = 30\n/);
    expect(text).toMatch(/failed test: waits 1\n(?:(?!whereami)[^])*delay = 1\n/);
  });

  test('shows the variables at a snapshot that does not match', () => {
    const code =
      "test('snaps', () => { const total = 3 + 4; expect(total).toMatchInlineSnapshot(`8`); });";
    const { text } = watched(jestProject(code), [], [tool('jest'), '--ci']);
    expect(text).toMatch(/whereami: failed test: snaps\n[^]*      total = 7\n/);
  });

  test('shows an error that ends a file while it loads, and not one that the file catches', () => {
    const code = "try { cents({ sku: 'a' }); } catch {}\nconst sku = 'b'; cents({ sku });";
    const { text } = watched(jestProject(code), [], [tool('jest')]);
    expect(text.match(/^ +label = .*/gm)).toEqual(["      label = 'B'"]);
  });

  test('labels its console, keeps its own note of the place, and stops at a line of TypeScript', () => {
    const suite =
      "import { bill } from './bill';\ntest('bills', () => bill([{ sku: 'tea', cost: { cents: 17 } }]));";
    const place = jestProject(
      '',
      { transform: TS_JEST, testMatch: ['**/*.spec.ts'] },
      { 'bill.ts': BILL, 'bill.spec.ts': suite },
    );
    withType(place, 'commonjs', {
      module: 'commonjs',
      isolatedModules: true,
      rewriteRelativeImportExtensions: false,
      outDir: undefined,
    });
    const { text, status } = watched(place, ['--console', '--at', 'bill.ts:12'], [tool('jest')]);
    expect(status).toBe(0);
    expect(text).toMatch(
      / bill\.ts:12 bill\(\) sum = 17, rows\.length = 1\n\n +at \S+ \(bill\.ts:12:11\)/,
    );
    expect(text).toMatch(/debug info at bill\.ts:12\nfunction bill\nrows = .*\nsum = 17\n/);
  });

  test('takes the entry points as set-up files, in one file after another', () => {
    const logs = "test('logs', () => { const count = 3; console.log(count); });";
    const settings = { setupFilesAfterEnv: ['whereami-ts/crash', 'whereami-ts/console'] };
    const place = jestProject(FAILING + logs, settings, { 'b.test.js': logs });
    const { stdout, stderr, status } = place.attempt([tool('jest'), '-i']);
    expectFailureReports({ text: stdout + stderr, status });
    expect(
      (stdout + stderr).match(/^ +[ab]\.test\.js:\d+ <anonymous>\(\) count = 3$/gm),
    ).toHaveLength(2);
  });

  test.each(['babel', 'v8'])('counts the same coverage, with %s', (coverageProvider) => {
    const place = jestProject(EXPECTING, { coverageProvider, coverageReporters: ['json'] });
    const command = [tool('jest'), '--coverage'];
    place.run(command);
    const alone = place.read('coverage/coverage-final.json');
    const { text } = watched(place, ['--caught', '--at', 'library.cjs:3'], command);
    expect(text).toContain("function cents\nrow = { sku: 'a' }\nlabel = 'A'\n");
    expect(place.read('coverage/coverage-final.json')).toBe(alone);
  });
});

describe('Vitest', () => {
  test.each(['forks', 'threads', 'vmForks'])(
    'shows the variables of each failing test, in %s',
    (pool) => {
      expectFailureReports(
        watched(vitestProject(FAILING), [], [tool('vitest'), 'run', `--pool=${pool}`]),
      );
    },
  );

  test('prints nothing for a run that passes, even with retried assertions and tests', () => {
    const retried = `
      test.fails('known', () => cents({ sku: 'c' }));
      let attempts = 0;
      test('flaky', { retry: 2 }, () => expect(++attempts).toBe(3));
      test('polls', async () => {
        await expect.poll(() => attempts++, { interval: 1 }).toBe(9);
        await vi.waitFor(() => expect(attempts++).toBe(20), { interval: 1 });
      });
      describe.concurrent('together', () => {
        let tries = 0;
        test('flaky', { retry: { count: 1, delay: 50 } }, ({ expect }) => expect(++tries).toBe(2));
        test('quick', () => new Promise((done) => setTimeout(done, 20)));
      });`;
    const { text, status } = watched(
      vitestProject(EXPECTING + retried),
      [],
      [tool('vitest'), 'run'],
    );
    expect([status, countOf(text, 'whereami: ')]).toEqual([0, 0]);
  });

  test('never gives one concurrent test the variables of another', () => {
    const code = `
      test.concurrent.for([30, 1])('waits %d', async (delay, { expect }) => {
        await new Promise((done) => setTimeout(done, delay));
        expect(delay < 0).toBe(true);
      });
      test.concurrent('alone', ({ expect }) => { const left = 4; expect(left).toBe(0); });`;
    const { text } = watched(vitestProject(code), [], [tool('vitest'), 'run']);
    expect(countOf(text, 'whereami: failed test')).toBe(3);
    expect(text).toContain('      left = 4\n');
    expect(text).not.toMatch(/failed test: waits 30\n(?:(?!whereami)[^])*delay = 1\n/);
    expect(text).not.toMatch(/failed test: waits 1\n(?:(?!whereami)[^])*delay = 30\n/);
  });

  test('works beside fake timers and spies, which see nothing of it', () => {
    const code = `import fs from 'node:fs';
      test('mocked', () => {
        vi.useFakeTimers();
        const read = vi.spyOn(fs, 'readFileSync').mockReturnValue('');
        const log = vi.spyOn(console, 'log');
        const count = 3;
        console.log(count);
        expect(log.mock.calls).toEqual([[3]]);
        expect([read.mock.calls.length, vi.getTimerCount()]).toEqual([0, 0]);
        cents({ sku: 'jam' });
      });`;
    const { text } = watched(vitestProject(code), ['--console'], [tool('vitest'), 'run']);
    expect(text).toMatch(/^a\.test\.ts:7 <anonymous>\(\) (?:count = )?3$/m);
    expect(text).toContain("      label = 'JAM'\n");
  });

  test('takes the entry points as set-up files', () => {
    const config =
      "export default { test: { setupFiles: ['whereami-ts/crash', 'whereami-ts/console'] } };";
    const place = vitestProject(
      `${FAILING}test('logs', () => { const count = 3; console.log(count); });`,
      { 'vitest.config.mjs': config },
    );
    const { stdout, stderr, status } = place.attempt([tool('vitest'), 'run'], {
      env: { NO_COLOR: '1' },
    });
    expectFailureReports({ text: stdout + stderr, status });
    expect(stdout).toContain('<anonymous>() count = 3\n');
  });

  test('counts the same coverage', () => {
    const suite = `import { bill } from './bill.ts';
      test('bills', () => expect(bill([{ sku: 'tea', cost: { cents: 1 } }, { sku: 'jam' }])).rejects.toThrow());`;
    const place = vitestProject(suite, { 'bill.ts': BILL });
    const command = [tool('vitest'), 'run', '--coverage', '--coverage.reporter=json'];
    place.run(command);
    const alone = place.read('coverage/coverage-final.json');
    expect(watched(place, ['--at', 'bill.ts:4'], command).text).toContain("label = 'JAM'");
    expect(place.read('coverage/coverage-final.json')).toBe(alone);
  });
});

test.each([
  ['Jest', () => [jestProject(FAILING), [tool('jest'), '-i']]],
  ['Vitest', () => [vitestProject(FAILING), [tool('vitest'), 'run', '--pool=threads']]],
])("on a terminal, %s's redrawing leaves the reports whole", async (_name, prepare) => {
  const [place, command] = prepare();
  const { text } = await finalScreen(place, [whereamiCommand(), 'run', '--', ...command]);
  expectFailureReports({ text, status: 1 });
});
