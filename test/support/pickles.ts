import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project, whereamiCommand } from './project.ts';

const fixture = (name) => readFileSync(`fixtures/pickle/${name}`, 'utf8');

/** Loads in a fresh process that has none of the sender's files, and then once more from its dump. */
export function expectToBehaveTheSame(sent, node = process.execPath) {
  const receiver = project({ 'receiver.mjs': fixture('receiver.mjs'), 'sent.json': sent });
  const expected = Object.fromEntries(
    Object.entries(JSON.parse(sent)).map(([name, { says }]) => [name, says]),
  );
  expect(Object.keys(expected).length).toBeGreaterThan(10);
  const said = (...flags) => JSON.parse(receiver.run([node, 'receiver.mjs', ...flags]).stdout);
  // Dumping takes a heap snapshot, so it is asked for only where the dump is loaded again.
  expect(said('--dump'), 'hop 1').toEqual(expected);
  expect(receiver.read('sent.json'), 'the dump of hop 1').not.toBe(
    JSON.stringify(JSON.parse(sent)),
  );
  expect(said(), 'hop 2').toEqual(expected);
}

/** `senders` holds rows of a name, a runner, and perhaps the receiver's Node. */
export function proveSenders(senders) {
  test.for(senders)('from %s', ([, prepare, node]) => {
    const place = project(
      Object.fromEntries(
        ['main.ts', 'cases.ts', 'helpers.ts'].map((name) => [name, fixture(name)]),
      ),
    );
    place.run(prepare(place));
    expectToBehaveTheSame(place.read('sent.json'), node);
  });
}

/** Checks that a dump finds each `this` and shared variable, runs nothing, and spares snapshots. */
export function expectRightBindings(node) {
  const place = project({ 'bindings.cjs': fixture('bindings.cjs') });
  expect(JSON.parse(place.run([node, 'bindings.cjs']).stdout)).toEqual({
    entered: { says: [], snapshots: 0 },
    'an arrow that another instance made': { says: 5, snapshots: 0 },
    'a primitive this': { says: [7, null], snapshots: 0 },
    counters: { says: [1, 1, 1, 0, 1, 1], snapshots: 0 },
    'a variable that the first block hides': { says: [1, 1, 0], snapshots: 0 },
    'a breakpoint whose condition is false': { says: 0, snapshots: 0 },
    'not entered': { says: [], snapshots: 1 },
    'generators and super, twice': { says: [1, 1, 0, 'base!'], snapshots: 1 },
  });
}

/** Checks that `--at` on an arrow's first line neither lets it run nor shows made-up arguments. */
export function expectNoCallUnderAt(node) {
  const place = project({
    'main.cjs': `const { dumps } = require('whereami-ts/pickle');
      class Meter { calls = 0; count = (n) => {
        this.calls++;
      }; }
      const meter = new Meter();
      dumps(meter);
      console.log(meter.calls);
      meter.count(7);`,
  });
  const { stdout, stderr } = place.run([
    whereamiCommand(),
    'run',
    '--at',
    'main.cjs:3',
    '--',
    node,
    'main.cjs',
  ]);
  expect([stdout, stderr.match(/^n = [^<].*/gm)]).toEqual(['0\n', ['n = 7']]);
}
