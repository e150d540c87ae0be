// Each figure is that of a command under `whereami run`, against the same command alone.
import { resolve } from 'node:path';
import { inTurns, link, node, report, reportRatio, write } from './support.js';

const watched = (parameters) => [
  resolve('dist/cli.js'),
  'run',
  '--',
  process.execPath,
  ...parameters,
];
const compare = (rounds, parameters, figureOf = ({ milliseconds }) => milliseconds, options = {}) =>
  inTurns(rounds, {
    alone: () => figureOf(node(parameters, options)),
    watched: () => figureOf(node(watched(parameters), options)),
  });
const printedNumber = ({ stdout }) => Number(stdout);

const EMPTY = write('empty.cjs', '');
// The least that any such command costs: a second Node process, and the Debugger switched on.
write(
  'enable.cjs',
  "const session = new (require('node:inspector').Session)(); session.connect(); session.post('Debugger.enable');",
);
write(
  'floor.cjs',
  "require('node:child_process').spawn(process.execPath, ['enable.cjs'], { stdio: 'inherit' });",
);
const start = inTurns(21, {
  alone: () => node([EMPTY]).milliseconds,
  watched: () => node(watched([EMPTY])).milliseconds,
  floor: () => node(['floor.cjs']).milliseconds,
});
const floor = [
  'an empty process takes',
  start.alone,
  'and the floor adds',
  start.floor - start.alone,
];
report(
  'start-up, over the program alone',
  start.watched - start.alone,
  { most: 100 },
  ' ms',
  ...floor,
);

link('express');
write(
  'client.cjs',
  `const { Agent, get } = require('node:http');
  const options = { host: '127.0.0.1', port: process.argv[2], path: '/cart/7', agent: new Agent({ keepAlive: true }) };
  const request = () => new Promise((done) => get(options, (response) => response.resume().on('end', done)));
  const batch = (count) => Promise.all(Array.from({ length: 10 }, async () => {
    for (let index = 0; index < count / 10; index++) await request();
  }));
  batch(3000).then(async () => {
    const start = performance.now();
    await batch(10_000);
    console.log((performance.now() - start) / 10);
    process.exit();
  });`,
);
const server = write(
  'server.cjs',
  `const load = async (id) => ({ id, items: await Promise.all([1, 2, 3].map(async (each) => each * id)) });
  const server = require('express')()
    .get('/cart/:id', async (request, response) => response.json(await load(request.params.id)))
    .listen(0, '127.0.0.1', () => {
      const client = [__dirname + '/client.cjs', server.address().port];
      require('node:child_process').spawn(process.execPath, client, { env: {}, stdio: 'inherit' }).on('exit', () => process.exit());
    });`,
);
const served = compare(5, [server], printedNumber);
reportRatio("an Express server's time for a request", served.watched, served.alone, 'µs', {
  most: 1.3,
});

// These are this package's own unit tests, a few hundred of which expect an error.
const SUITES = ['patch', 'pickle', 'syntax', 'source', 'plugin', 'print'];
const vitest = [resolve('node_modules/vitest/vitest.mjs'), 'run', '--project', 'unit'];
const suite = compare(3, [...vitest, ...SUITES.map((name) => `test/${name}/`)], undefined, {
  cwd: '.',
});
reportRatio('a Vitest suite', suite.watched, suite.alone, 'ms', { most: 1.3 });

const LOOP = `function parse(index) { const text = 'row ' + index; throw new RangeError(text); }
  function burst(count) { for (let index = 0; index < count; index++) try { parse(index); } catch {} }`;
const loop = compare(7, [write('loop.cjs', `${LOOP}\nburst(100_000);`)]);
reportRatio('a process that catches 100,000 throws', loop.watched, loop.alone, 'ms', { most: 3 });

const memory = `${LOOP}
  async function heapAfter(bursts) {
    for (let round = 0; round < bursts; round++) {
      burst(10_000);
      await new Promise((done) => setTimeout(done, 600));
    }
    gc();
    return process.memoryUsage().heapUsed;
  }
  heapAfter(2).then(async (before) => console.log((await heapAfter(10)) - before));`;
const growth = printedNumber(node(watched(['--expose-gc', write('throws.cjs', memory)])));
report('heap growth over 100,000 throws, in ten bursts', growth / 1e6, { most: 1 }, ' MB');
