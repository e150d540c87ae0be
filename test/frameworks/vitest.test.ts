// Vitest 5 needs a later Node than the one that runs the other runners.
import { beforeAll, expect, test } from 'vitest';
import { caseFiles, expectedLines } from '../support/cases.ts';
import { checkModule } from '../support/framework-checks.ts';
import { installApp } from '../support/frameworks.ts';
import { BILL, watched } from '../support/run.ts';

let app;
beforeAll(() => void (app = installApp('vitest')), 600_000);

const run = (...flags) =>
  app.run([app.tool('vitest'), 'run', '--testTimeout=150000', ...flags]).stderr;

test.each(['forks', 'threads', 'vmThreads'])(
  'names, an inlined enum and a spy on fs, in %s',
  (pool) => {
    const output = run('shop', `--pool=${pool}`);
    expect(output).toContain("→ price(item = 'a') at shop.test.ts:10\n");
    expect(output).toContain(
      'shop.test.ts:11 / function <anonymous> / size === Size.Large = true\n',
    );
    expect(output).toMatch(/shop.test.ts:12 \/ function <anonymous> \/ spy = .* \/ size = 1\n/);
  },
);

test('every case, and a self-checking program', async () => {
  const [files, check] = [caseFiles('jsx'), checkModule('check.ts', 5)];
  const suite = `import { test } from 'vitest';
    test('runs', async () => { await import('./main.ts'); await (await import('./plain.ts')).finished; });
    test('checks', async () => (await import('./check.ts')).check());`;
  app.write({ ...files, ...check.files, 'main.test.ts': suite });
  const output = run('main', '--disable-console-intercept');
  const lines = output.split('\n').filter((line) => /^debug info at (?!check)/.test(line));
  expect(lines.toSorted()).toEqual(expectedLines(files).toSorted());
  await check.expectIn(() => output);
});

test.each(['forks', 'vmThreads'])('whereami run shows a failing test and a line, in %s', (pool) => {
  const suite = `import { expect, test } from 'vitest'; import { bill } from './bill.ts';
    test('bills', async () => {
      const sum: number = await bill([{ sku: 'tea', cost: { cents: 17 } }]);
      expect(sum).toBe(18);
    });`;
  app.write({ 'bill.ts': BILL, 'bill.test.ts': suite });
  const { text } = watched(
    app,
    ['--console', '--at', 'bill.ts:4'],
    [app.tool('vitest'), 'run', 'bill', `--pool=${pool}`],
  );
  expect(text).toMatch(/whereami: failed test: bills\n[^]*\(bill.test.ts:4:\d+\)[^]* sum = 17\n/);
  expect(text).toContain('debug info at bill.ts:4\nfunction cents\n');
  expect(text).toContain('bill.ts:12 bill() sum = 17, rows.length = 1\n');
});
