import { link, report, reportRatio, warm } from './support.js';

link('callsites');
const times = warm(
  `const { signature, where } = require('whereami-ts');
  const callsites = require('callsites');
  function add(a, b = 2) { return a + b; }
  let kept;`,
  {
    where: ['kept = where().line', 10_000],
    callsites: ['kept = callsites()[0].getLineNumber()', 10_000],
    signature: ['kept = signature(add)', 200_000],
  },
);
reportRatio('warm where() against callsites', times.where, times.callsites, 'ns', { most: 2 });
report('a repeated signature(fn)', times.signature / 1000, { most: 1 }, ' µs');
