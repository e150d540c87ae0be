import { join } from 'node:path';
import plugin from '../dist/plugin.mjs';
import { folder, inTurns, link, node, reportRatio, warm, write } from './support.js';

link('node-icecream');
// It parses the calling file at each call, and only old syntax, so it gets a small file of its own.
write(
  'icecream.cjs',
  `const ic = require('node-icecream')({ outputFunction: console.error });
module.exports = function (a, b) {\n  ic(a, b);\n};`,
);
// The labelled call is what the plugin makes of one, in the place of a file of the scratch project.
const [, labelledCall] = plugin
  .rollup()
  .transform.handler.call(
    {},
    "import { debug } from 'whereami-ts';\ndebug(a, b)",
    join(folder, 'warm.js'),
  )
  .code.split('\n');
const times = warm(
  `const { debug, createDebug } = require('whereami-ts');
  const icecream = require('./icecream.cjs');
  const off = createDebug({ enabled: false });
  let a = 5, b = 8;
  const { writeSync } = require('node:fs');
  const callSites = (error, sites) => sites;
  function floor() {
    const { prepareStackTrace, stackTraceLimit } = Error;
    const holder = {};
    Error.prepareStackTrace = callSites;
    Error.stackTraceLimit = 1;
    Error.captureStackTrace(holder, floor);
    const { stack } = holder;
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
    writeSync(2, 'debug info at warm.cjs:40\\nfunction debug\\na = 5\\nb = 8\\n');
    return stack;
  }
  // ${'A warm call must not depend on the length of its file. '.repeat(2000)}`,
  {
    debug: ['debug(a, b)', 10_000],
    floor: ['floor(a, b)', 10_000],
    labelled: [labelledCall, 10_000],
    console: ["console.error('a =', a, 'b =', b)", 10_000],
    icecream: ['icecream(a, b)', 300],
    off: ['off(a, b)', 1_000_000],
  },
);
reportRatio('warm debug(a, b) against its floor', times.debug, times.floor, 'ns', { most: 1.2 });
reportRatio('labelled by the plugin, against console.error', times.labelled, times.console, 'ns', {
  most: 0.8,
});
reportRatio('node-icecream against debug(a, b)', times.icecream, times.debug, 'ns', { least: 10 });
reportRatio('switched off, against console.error', times.off, times.console, 'ns', { most: 0.01 });

const IMPORT = "import { debug } from 'whereami-ts';";
const CALL = 'function f() { const a = 5, b = 8; debug(a, b); }\nf();';
const whole = (name, text) => (write(name, text), () => node([name]).milliseconds);
const filler = (lines) =>
  Array.from(
    { length: lines / 3 },
    (_, index) => `function g${index}(x) {\n  return [x, ${index}].map((y) => y + 1);\n}`,
  ).join('\n');
const starts = inTurns(31, {
  bare: whole('bare.mjs', ''),
  call: whole('call.mjs', `${IMPORT}\n${filler(6)}\n${CALL}`),
  long: whole('long.mjs', `${IMPORT}\n${filler(9000)}\n${CALL}`),
  imported: whole('import.mjs', IMPORT),
});
reportRatio('a one-call process against bare node', starts.call, starts.bare, 'ms', { most: 1.6 });
reportRatio('that in a file of 9,000 lines, against one of 10', starts.long, starts.call, 'ms', {
  most: 1.5,
});
reportRatio('import alone against bare node', starts.imported, starts.bare, 'ms', { most: 1.5 });

function firstCall(lines) {
  const timed = `const start = performance.now();\n${CALL}\nconsole.log(performance.now() - start);`;
  const name = write(`size${lines}.mjs`, `${IMPORT}\n${filler(lines)}\n${timed}`);
  return () => Number(node([name]).stdout);
}
const sizes = inTurns(5, { small: firstCall(9000), large: firstCall(90_000) });
reportRatio('first call in 90,000 lines against 9,000', sizes.large, sizes.small, 'ms', {
  most: 10,
});
