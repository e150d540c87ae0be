import { expect, test } from 'vitest';
import { expectRightBindings, expectNoCallUnderAt } from '../support/pickles.ts';
import { project, tool } from '../support/project.ts';

const PRELUDE = `const { dumps, loads, parallel } = require('whereami-ts/pickle');
  const copyOf = (value) => loads(dumps(value), { trusted: true });
  class Meter { rate = 3; cost = (n) => n * this.rate; }
  const base = { say() { return 'base'; } };
  const child = { __proto__: base, say() { return super.say(); } };`;

function outputOf(code, flags = []) {
  const place = project({ 'main.cjs': `${PRELUDE}\n(async () => { ${code} })();` });
  return place.run([process.execPath, ...flags, 'main.cjs']).stdout;
}

test("an arrow's this and shared variables are found without running the functions", () =>
  expectRightBindings(process.execPath));

test('a dump under `whereami run --at` runs nothing', () => expectNoCallUnderAt(process.execPath));

test('in a large heap an arrow field travels, and what needs a snapshot is refused with a remedy', () => {
  const code = `globalThis.data = Array.from({ length: 2e6 }, (_, id) => ({ id, tags: [id] }));
    console.log((await copyOf(new Meter())).cost(2));
    const error = await (async () => dumps({ child }))().catch((caught) => caught);
    console.log(error.code, error.path, error.message.replace(/of \\d+ MB is/, 'of N MB is'));
    console.log((await copyOf({ say() { return base.say.call(this); } })).say());
    globalThis.data = undefined;
    console.log((await copyOf(child)).say());`;
  expect(outputOf(code).split('\n')).toEqual([
    '6',
    "CANNOT_PICKLE child.say Cannot pickle child.say: only a heap snapshot shows the object behind its `super`, and the heap of N MB is past the limit of 128 MB for that. Call the base's method by its name.",
    'base',
    // The heap's garbage does not count.
    'base',
    '',
  ]);
});

test('beside a debugger nothing pauses, and repeated calls on one instance take one snapshot', () => {
  const code = `const v8 = require('node:v8'), { getHeapSnapshot } = v8;
    let snapshots = 0;
    v8.getHeapSnapshot = (options) => (snapshots++, getHeapSnapshot(options));
    const meter = new Meter();
    meter.total = parallel(function (n) { return this.cost(n); });
    for (; meter.rate < 6; meter.rate++) console.log(await meter.total(2), snapshots);`;
  expect(outputOf(code, ['--inspect=127.0.0.1:0'])).toBe('6 1\n8 1\n10 1\n');
});

test('where the engine does not pause, the function is not called', () => {
  const code = `const session = new (require('node:inspector').Session)();
    const meter = new Meter();
    let text;
    meter.raise = function () { return () => this.rate++; }.call(meter);
    session.connect();
    session.post('Debugger.enable');
    session.once('Debugger.paused', () => { text = dumps(meter); });
    debugger;
    session.disconnect();
    const copy = await loads(text, { trusted: true });
    console.log(meter.rate, copy.raise(), copy.cost(1));`;
  expect(outputOf(code)).toBe('3 3 4\n');
});

test('a snapshot that fails gives a refusal', () => {
  const code = `require('node:v8').getHeapSnapshot = () => { throw new Error('no room'); };
    try { dumps(child); } catch (error) { console.log(error.code, error.path, /no room/.test(error.message)); }`;
  expect(outputOf(code)).toBe('CANNOT_PICKLE say true\n');
});

test('an arrow field travels from a Jest test, to a worker and back', () => {
  const place = project({
    'package.json': {},
    'meter.test.js': `${PRELUDE}
      test('costs', async () => {
        const raise = parallel((meter) => (meter.rate++, meter));
        expect((await raise(new Meter())).cost(2)).toBe(8);
      });`,
  });
  expect(place.run([tool('jest')]).stderr).toContain('1 passed');
});
