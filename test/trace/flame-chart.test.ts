import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { configure, traced } from 'whereami-ts';
import { chartOf } from '../support/devtools.ts';

const folder = mkdtempSync(join(tmpdir(), 'whereami-chart-'));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

/** What DevTools draws for a run, and the lines that the run prints. */
async function record(run, options = { layout: 'json' }) {
  const traceFile = join(folder, `${files++}.json`);
  const lines = [];
  configure({
    layout: undefined,
    redact: undefined,
    ...options,
    traceFile,
    output: (text) => lines.push(text),
  });
  await run();
  const text = readFileSync(traceFile, 'utf8');
  return { chart: await chartOf(text), lines, text };
}

const nesting = (chart) => chart.map(({ name, parent }) => (parent ? `${parent} > ${name}` : name));
const printedTimes = (lines) =>
  lines
    .map((line) => JSON.parse(line))
    .filter(({ event }) => event === 'return')
    .sort((a, b) => a.id - b.id)
    .map(({ milliseconds }) => expect.closeTo(milliseconds, 2));

test('concurrent calls each have their own time', async () => {
  const load = traced((wait) => sleep(wait, wait));
  const { chart, lines } = await record(() => Promise.all([load(20), load(300)]));
  expect(chart.map(({ args }) => [args.wait, args.return])).toEqual([
    ['20', '20'],
    ['300', '300'],
  ]);
  expect(chart.map(({ milliseconds }) => milliseconds)).toEqual(printedTimes(lines));
});

test('a call that outlives its parent is one slice, with its own calls under it', async () => {
  const leaf = traced(() => 1);
  const inner = traced(async () => {
    leaf();
    await sleep(20);
    leaf();
  });
  const outer = traced(() => [leaf(), inner()]);
  const { chart } = await record(() => outer()[1]);
  expect(nesting(chart)).toEqual([
    'outer',
    'outer > leaf',
    'inner',
    'inner > leaf',
    'inner > leaf',
  ]);
  expect(chart[2].milliseconds).toBeGreaterThan(18);
});

test('yields are marks inside their call, and minDuration keeps the true start', async () => {
  const count = traced(function* count() {
    yield 1;
  });
  const slow = traced((wait) => wait && sleep(wait), { minDuration: 100 });
  const main = traced(async () => {
    Array.from(count());
    slow(0);
    await slow(120);
  });
  const { chart } = await record(main);
  expect(nesting(chart)).toEqual(['main', 'main > count', 'count > count yielded', 'main > slow']);
  expect(chart[3].milliseconds).toBeGreaterThan(118);
});

test('any tree of awaited and abandoned calls is drawn whole, with the printed times', async () => {
  const { call } = fc.letrec((tie) => ({
    call: fc.record({
      turns: fc.nat(3),
      awaited: fc.boolean(),
      minDuration: fc.constantFrom(0, 0, 1e-6),
      calls: fc.oneof({ maxDepth: 3 }, fc.constant([]), {
        weight: 4,
        arbitrary: fc.array(tie('call'), { maxLength: 3 }),
      }),
    }),
  }));
  const pending = [];
  async function work({ turns, calls }) {
    for (const inner of calls) {
      const promise = start(inner);
      if (inner.awaited) await promise;
    }
    for (let turn = 0; turn < turns; turn++) await nextTurn();
  }
  function start(plan) {
    pending.push(traced(work, { minDuration: plan.minDuration })(plan));
    return pending.at(-1);
  }
  const { chart, lines } = await record(async () => {
    fc.sample(call, { seed: 13, numRuns: 40 }).forEach(start);
    for (const promise of pending) await promise;
  });
  expect(chart).toHaveLength(pending.length);
  expect(chart.map(({ milliseconds }) => milliseconds)).toEqual(printedTimes(lines));
});

test("a function may have the name of one of Chrome's own events", async () => {
  const names = [
    'Layout',
    'Paint',
    'Profile',
    'Animation',
    'RunTask',
    'Screenshot',
    'Commit',
    'firstPaint',
  ];
  const { chart } = await record(() => names.forEach((name) => traced(() => 1, { name })()));
  expect(nesting(chart)).toEqual(names.map((name) => `${name}()`));
});

test('the file has values whole, and hides what the lines hide', async () => {
  const long = 'x'.repeat(500);
  function getToken(note, token) {
    return token;
  }
  const { chart, lines, text } = await record(
    () => traced(getToken, { name: 'auth' })(long, 'secret', ['secret']),
    { redact: [/token/i] },
  );
  expect([lines[0].includes(long), chart[0].args.note]).toEqual([false, `'${long}'`]);
  expect(text).not.toContain('secret');
});
