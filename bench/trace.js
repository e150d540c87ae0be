import { median, node, report, reportRatio, warm, write } from './support.js';

const PRELUDE = `const { configure, traced } = require('whereami-ts');
  function add(a, b) { return a + b; }
  const shown = traced(add);
  let kept = 0;`;

const off = warm(`${PRELUDE}\nconfigure({ enabled: false });`, {
  plain: ['kept = add(index, 1)', 2_000_000],
  traced: ['kept = shown(index, 1)', 2_000_000],
});
report('switched off, over the plain call', off.traced - off.plain, { most: 20 }, ' ns');

// `warm` can't await. The wrapper by hand shows the least that a second async function costs.
const awaitedLoop = (name) => `${name}: async () => {
    const start = performance.now();
    for (let index = 0; index < 200_000; index++) kept = await ${name}(index, 1);
    return ((performance.now() - start) * 1e6) / 200_000;
  }`;
const awaited = `const { configure, traced } = require('whereami-ts');
  configure({ enabled: false });
  async function plain(a, b) { return a + b; }
  async function byHand(a, b) { return await plain(a, b); }
  const shown = traced(plain);
  let kept = 0;
  const loops = { ${['plain', 'byHand', 'shown'].map(awaitedLoop)} };
  (async () => {
    const samples = { plain: [], byHand: [], shown: [] };
    for (let round = 0; round < 15; round++)
      for (const name in loops) samples[name].push(await loops[name]());
    console.log(JSON.stringify(Object.values(samples)));
  })();`;
const [plain, byHand, shown] = JSON.parse(node([write('awaited.cjs', awaited)]).stdout).map(median);
report(
  'switched off, an async function against a plain one',
  shown / plain,
  { most: 1.5 },
  '×',
  ...[shown, 'against', plain, 'ns; wrapped by hand', byHand, 'ns'],
);

const on = warm(
  `${PRELUDE}
  function byHand(a, b) {
    console.error('→ add(a = %O, b = %O) at warm.cjs:9', a, b);
    const start = performance.now();
    const result = add(a, b);
    console.error('← add = %O (%s ms)', result, (performance.now() - start).toFixed(1));
    return result;
  }`,
  { byHand: ['kept = byHand(index, 1)', 5000], traced: ['kept = shown(index, 1)', 5000] },
);
reportRatio('switched on, against a hand-written wrapper', on.traced, on.byHand, 'ns', { most: 2 });

const memory = `${PRELUDE}
  configure({ output() {} });
  const later = traced(async (a) => shown(a, 1));
  async function heapAfter(calls) {
    for (let index = 0; index < calls; index += 2) await later(index);
    gc();
    return process.memoryUsage().heapUsed;
  }
  heapAfter(50_000).then(async (before) => console.log((await heapAfter(1_000_000)) - before));`;
const growth = Number(node(['--expose-gc', write('memory.cjs', memory)]).stdout);
report('heap growth over a million calls', growth / 1e6, { most: 1 }, ' MB');

const lines = `const { traced } = require('whereami-ts');
  const total = traced((prices) => {
    let sum = 0;
    const seen = [];
    for (const price of prices) {
      sum += price;
      seen.push(sum);
    }
    return sum;
  }, { lines: true });
  const prices = Array.from({ length: 20 }, (_, index) => index);
  total(prices);
  const start = performance.now();
  for (let round = 0; round < 50; round++) total(prices);
  console.log((performance.now() - start) / 50 / (3 + 3 * prices.length));`;
report(
  'with lines, the time for each line',
  Number(node([write('lines.cjs', lines)]).stdout),
  { most: 0.5 },
  ' ms',
);
