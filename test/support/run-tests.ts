// Failing and passing tests, for each runner that `whereami run` knows.
import { expect, test } from 'vitest';
import { project } from './project.ts';
import { countOf, watched } from './run.ts';

export const LIBRARY = `exports.cents = function cents(row) {
  const label = row.sku.toUpperCase();
  return row.cost.cents;
};`;

/** `equal` is the name of a function that asserts that its two values are the same. */
export const failingTests = (equal) => `
test('many expected throws', () => {
  for (let index = 0; index < 500; index++) try { cents({ sku: 'a' }); } catch {}
});
describe('bill', () => {
  test('throws', () => { const row = { sku: 'jam' }; cents(row); });
  test('asserts', async () => {
    const got = 2 + 3, wanted = 6;
    await null;
    ${equal};
  });
  test('throws a string', () => { const mood = 'sour'; throw mood.toUpperCase(); });
});
describe('with a hook', () => {
  beforeEach(() => { const port = 80 + 1; cents({ sku: String(port) }); });
  test('never runs', () => {});
});`;

export function expectFailureReports({ text, status }) {
  expect(status).toBe(1);
  const reports = text.replace(/^# /gm, '').split('whereami: ').slice(1);
  const reportOf = (title) =>
    reports.find((report) => report.startsWith(`failed test: ${title}\n`));
  expect(reportOf('bill > throws')).toContain("      row = { sku: 'jam' }\n      label = 'JAM'\n");
  expect(reportOf('bill > asserts')).toContain('      got = 5\n      wanted = 6\n');
  expect(reportOf('bill > throws a string')).toContain("      mood = 'sour'\n");
  expect(reportOf('with a hook > never runs')).toContain('      port = 81\n');
  expect(reports).toHaveLength(4);
}

export function proveNodeTest(node) {
  const imports = `const { beforeEach, describe, test } = require('node:test');
    const assert = require('node:assert'); const { cents } = require('./library.cjs');`;
  const run = (code, ...flags) =>
    watched(
      project({ 'library.cjs': LIBRARY, 'a.test.cjs': imports + code }),
      [],
      [node, ...flags, 'a.test.cjs'],
    );

  test('node --test shows the variables of each failing test', () => {
    const result = run(failingTests('assert.equal(got, wanted)'), '--test', '--test-reporter=spec');
    expectFailureReports(result);
    expect(result.text).not.toContain('whereami-ts');
  });

  test('the crash of a worker or a child is shown only if the test that started it fails', () => {
    const starting = `const { once } = require('node:events'), { Worker } = require('node:worker_threads');
      const crash = (n) => 'require(' + JSON.stringify(__dirname + '/library.cjs') + ').cents({ sku: "s' + n + '" })';
      const child = (n) => require('node:child_process').spawnSync(process.execPath, ['-e', crash(n)], { encoding: 'utf8' });
      test('expects a worker', () => once(new Worker(crash(1), { eval: true }), 'error'));
      test('expects a child', () => assert.doesNotMatch(child(2).stderr, /wherea[m]i: /));
      test('does not expect', () => assert.equal(child(3).status, 0));`;
    const { text } = run(starting, '--test');
    expect(text.match(/label = '.*/g)).toEqual(["label = 'S3'"]);
  });

  test('node --test prints nothing for a run that passes', () => {
    const passing = `
      test('expects', async () => {
        assert.throws(() => cents({ sku: 'a' }));
        await assert.rejects(async () => cents({ sku: 'b' }));
      });
      test('later', { todo: true }, () => cents({ sku: 'c' }));`;
    const { text, status } = run(passing, '--test');
    expect([status, countOf(text, 'whereami: ')]).toEqual([0, 0]);
  });
}
