// Vitest 5 needs a later Node than the one that runs the other runners.
import { beforeAll, expect, test } from 'vitest';
import { caseFiles, expectedLines } from '../support/cases.ts';
import { checkModule } from '../support/framework-checks.ts';
import { installApp } from '../support/frameworks.ts';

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
