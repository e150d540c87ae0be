import { existsSync } from 'node:fs';
import { inTurns, link, median, node, report, reportRatio, warm, write } from './support.js';

const small = warm(
  `const { dumps } = require('whereami-ts/pickle');
  const adder = (a) => (b) => a + b;
  let kept;`,
  {
    dumps: ['kept = dumps(adder(index))', 200],
    clone: ['kept = structuredClone({ a: index })', 200],
  },
);
report(
  'a small closure, warm',
  small.dumps / 1e6,
  { most: 1 },
  ' ms',
  small.dumps / small.clone,
  'times structuredClone of its data',
);

// Pulumi is too large for a development dependency: `npm install --no-save @pulumi/pulumi` adds this row.
if (existsSync('node_modules/@pulumi/pulumi')) {
  link('@pulumi');
  const script = `const { serializeFunction } = require('@pulumi/pulumi').runtime;
    const adder = (a) => (b) => a + b;
    async function time(count) {
      const start = performance.now();
      for (let index = 0; index < count; index++) await serializeFunction(adder(index));
      return (performance.now() - start) / count;
    }
    time(20).then(() => time(50)).then((milliseconds) => (console.log(milliseconds), process.exit()));`;
  const pulumi = Number(node([write('pulumi.cjs', script)]).stdout);
  reportRatio("the same against Pulumi's serializeFunction", small.dumps / 1e6, pulumi, 'ms', {
    most: 1,
  });
}

link('devalue');
const script = write(
  'data.mjs',
  `import { parse, stringify } from 'devalue';
  import { dumps, loads } from 'whereami-ts/pickle';
  const [side, count] = process.argv.slice(2);
  const data = Array.from({ length: Number(count) }, (_, id) => ({ id, name: 'customer ' + id, note: 'x'.repeat(20), tags: ['a', 'b' + id], score: id / 7 }));
  const start = performance.now();
  if (side === 'ours') await loads(dumps(data), { trusted: true });
  else parse(stringify(data));
  console.log(performance.now() - start);`,
);
// 90,000 of these records are 10 MB as JSON.
const roundTrip = (side, count) => () => Number(node([script, side, String(count)]).stdout);
const times = inTurns(3, {
  ours: roundTrip('ours', 90_000),
  devalue: roundTrip('devalue', 90_000),
});
reportRatio(
  '10 MB of plain data, there and back, against devalue',
  times.ours,
  times.devalue,
  'ms',
  { most: 3 },
);
reportRatio(
  'ten times that data',
  inTurns(3, { large: roundTrip('ours', 900_000) }).large,
  times.ours,
  'ms',
  { most: 15 },
);

const heapScript = write(
  'heap.cjs',
  `const { dumps, parallel } = require('whereami-ts/pickle');
  const [task, count] = process.argv.slice(2);
  globalThis.data = Array.from({ length: Number(count) }, (_, id) => ({ id, name: 'customer ' + id, tags: ['a', 'b' + id], address: { zip: id * 7, city: 'c' + id }, score: id / 7, pair: [id, id + 1] }));
  class Meter { rate = 3; cost = (n) => n * this.rate; }
  class PlainMeter { rate = 3; cost(n) { return n * this.rate; } }
  for (const { prototype } of [Meter, PlainMeter]) prototype.total = parallel(function (n) { return this.cost(n); });
  const median = ${median};
  async function time(call) {
    const start = performance.now();
    await call();
    return performance.now() - start;
  }
  const tasks = {
    memory() {
      const before = process.resourceUsage().maxRSS / 1024;
      dumps(new Meter());
      return { before, peak: process.resourceUsage().maxRSS / 1024 };
    },
    async calls() {
      const [meter, plain] = [new Meter(), new PlainMeter()];
      const samples = { same: [], plain: [], fresh: [] };
      for (let round = 0; round < 41; round++) {
        samples.same.push(await time(() => meter.total(round)));
        samples.plain.push(await time(() => plain.total(round)));
      }
      for (let round = 0; round < 21; round++) samples.fresh.push(await time(() => new Meter().total(round)));
      return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, median(times)]));
    },
    async first() {
      const child = { __proto__: { say() {} }, say() { super.say(); } };
      const refusal = await time(() => require('node:assert').throws(() => dumps(child), { code: 'CANNOT_PICKLE', path: 'say' }));
      return { refusal, arrow: await time(() => dumps(new Meter())) };
    },
  };
  Promise.resolve(tasks[task]()).then((result) => console.log(JSON.stringify(result)));`,
);
// 200,000 of these records make a heap of 80 MB.
const inHeap = (task, count) =>
  JSON.parse(node(['--max-old-space-size=2048', heapScript, task, String(count)]).stdout);
const memory = inHeap('memory', 200_000);
reportRatio('peak memory for an arrow field, against before', memory.peak, memory.before, 'MB', {
  most: 2.5,
});
const calls = inHeap('calls', 200_000);
reportRatio('a repeated parallel call, against no arrow field', calls.same, calls.plain, 'ms', {
  most: 2,
});
report('a parallel call on a new object with an arrow field', calls.fresh, { most: 100 }, ' ms');
const tenfold = inHeap('first', 2_000_000);
report('the refusal of a snapshot in an 800 MB heap', tenfold.refusal, { most: 500 }, ' ms');
report('an object with an arrow field in that heap', tenfold.arrow, { most: 500 }, ' ms');
