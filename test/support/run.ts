// What the tests of `whereami run` share: the command, a small shop that crashes, and its reports.
import { describe, expect, test } from 'vitest';
import { project, whereamiCommand } from './project.ts';

/** Runs a command under `whereami run`, whatever its exit status. `text` is both of its outputs. */
export function watched(place, flags, command, options) {
  const result = place.attempt([whereamiCommand(), 'run', flags, '--', ...command], {
    ...options,
    env: { NO_COLOR: '1', ...options?.env },
  });
  return { ...result, text: result.stdout + result.stderr };
}

/** What a plain ES module prints under `whereami run`. */
export const watchedModule = (code, flags = [], more = {}) =>
  watched(project({ 'main.mjs': code, ...more }), flags, [process.execPath, 'main.mjs']);

export const countOf = (text, part) => text.split(part).length - 1;

export const BILL = `interface Row { sku: string; cost?: { cents: number } }
export function cents(row: Row): number {
  const label = row.sku.toUpperCase();
  return row.cost!.cents + label.length - label.length;
}
export async function bill(rows: Row[]): Promise<number> {
  let sum = 0;
  await null;
  for (const row of rows) {
    sum += cents(row);
  }
  console.log(sum, rows.length);
  console.error('total: %d', sum);
  return sum;
}
`;

const MAIN = `import { bill, cents } from './bill.ts';
Object.assign(globalThis, { bill, cents });
export const finished = bill([{ sku: 'tea', cost: { cents: 17 } }]).then(() =>
  bill([{ sku: 'pie', cost: { cents: 2 } }, { sku: 'jam' }]),
);
`;

const blockAt = (line, name, ...rows) =>
  [`debug info at bill.ts:${line}`, `function ${name}`, ...rows, ''].join('\n');

/** `runners` holds rows of a name and a runner of runners.ts, for one that reads TypeScript. */
export function proveRun(runners) {
  describe.each(runners)('%s', (_name, prepare) => {
    test('shows a crash, a line and the console in the words of the source', () => {
      const place = project({ 'bill.ts': BILL, 'main.ts': MAIN });
      const flags = ['--console', '--at', 'bill.ts:4', '--at', 'bill.ts:10'];
      const { text, status } = watched(place, flags, prepare(place));
      expect(status).toBe(1);
      expect(text).toContain(
        [
          "TypeError: Cannot read properties of undefined (reading 'cents')",
          '  at cents (bill.ts:4:20)',
          '      3 |   const label = row.sku.toUpperCase();',
          '    > 4 |   return row.cost!.cents + label.length - label.length;',
          '        |                    ^',
          "      row = { sku: 'jam' }",
          "      label = 'JAM'",
          '  at bill (bill.ts:10:12)',
          '       9 |   for (const row of rows) {',
          '    > 10 |     sum += cents(row);',
          '         |            ^',
          "      rows = [ { sku: 'pie', cost: { cents: 2 } }, { sku: 'jam' } ]",
          '      sum = 2',
          "      row = { sku: 'jam' }\n",
        ].join('\n'),
      );
      expect([countOf(text, 'whereami: '), countOf(text, '<unknown>')]).toEqual([1, 0]);
      expect(text).toContain('bill.ts:12 bill() sum = 17, rows.length = 1\n');
      expect(text).toContain('bill.ts:13 bill() total: 17\n');
      const tea = "{ sku: 'tea', cost: { cents: 17 } }";
      expect(text).toContain(blockAt(4, 'cents', `row = ${tea}`, "label = 'TEA'"));
      expect(text).toContain(blockAt(10, 'bill', `rows = [ ${tea} ]`, 'sum = 0', `row = ${tea}`));
      expect(countOf(text, 'debug info at')).toBe(6);
    });
  });
}

/** Errors that pass through native code, which throws them a second time. */
export function proveNativeRethrows(node) {
  const inVm = (code) =>
    `require('vm').runInThisContext(${JSON.stringify(code)}); console.log('went on');`;
  test.each([
    ['-e', 'try { null.y; } catch {} (function (n) { null.x; })(1)', 'n = 1'],
    ['-e', 'function f() { f(); } f()', 'RangeError'],
    ['-e', 'let let', 'SyntaxError'],
    ['-p', 'require("not-installed")', 'Cannot find module'],
    ['main.cjs', inVm('null.x'), 'TypeError'],
    [
      'main.cjs',
      `setTimeout(() => { try { ${inVm('null.x')} } finally { void 0; } });`,
      'TypeError',
    ],
    ['main.cjs', `setTimeout(() => { ${inVm('function f() { f(); } f()')} });`, 'RangeError'],
    ['main.cjs', `setTimeout(() => { ${inVm('let let')} });`, 'SyntaxError'],
    [
      'main.cjs',
      `for (let n = 0; n < 62; n++) try { null.y; } catch {} ${inVm('null.x')}`,
      'TypeError',
    ],
    ['main.cjs', "require('./broken.cjs');", 'SyntaxError'],
    ['main.cjs', "require('./throws.mjs');", 'Error'],
  ])('node %s with %s still ends in its error', (start, code, text) => {
    const place = project({ 'main.cjs': code, 'broken.cjs': 'let let', 'throws.mjs': 'null.x;' });
    const { stdout, stderr, status } = watched(place, [], [node, start, code]);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain(text);
  });

  test('an error that passes through vm and is handled comes only once', () => {
    const code = `process.on('uncaughtException', () => console.log('handled'));
      try { ${inVm('null.x')} } catch { console.log('caught'); }
      setTimeout(() => { ${inVm('null.y')} });`;
    const { stdout, status } = watched(project({ 'main.cjs': code }), [], [node, 'main.cjs']);
    expect([status, stdout]).toEqual([0, 'caught\nhandled\n']);
  });
}
