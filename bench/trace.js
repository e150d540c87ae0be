import { node, report, reportRatio, warm, write } from './support.js';

const PRELUDE = `const { configure, traced } = require('whereami-ts');
  function add(a, b) { return a + b; }
  const shown = traced(add);
  let kept = 0;`;

const off = warm(`${PRELUDE}\nconfigure({ enabled: false });`, {
  plain: ['kept = add(index, 1)', 2_000_000],
  traced: ['kept = shown(index, 1)', 2_000_000],
});
report('switched off, over the plain call', off.traced - off.plain, { most: 20 }, ' ns');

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
