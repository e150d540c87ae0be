// The first call of each function in a program of 900 files, against the same call in an empty one.
import { inTurns, node, report, reportRatio, write } from './support.js';

const FILES = 900;
/** About 80 MB of heap. */
const ROWS = 330_000;

for (let index = 0; index < FILES; index++) {
  const helpers = Array.from(
    { length: 12 },
    (_, each) => `exports.step${each} = function step${each}(rows, limit = ${each}) {
  const kept = rows.filter((row) => row.price > limit).map((row) => ({ ...row, part: ${index} }));
  return kept.length > 0 ? kept : undefined;
};`,
  );
  write(`parts/part${index}.cjs`, `exports.Part = class Part${index} {};\n${helpers.join('\n')}\n`);
}
write(
  'program.cjs',
  `module.exports = (rows) => ({
    parts: Array.from({ length: ${FILES} }, (_, index) => require('./parts/part' + index + '.cjs')),
    rows: Array.from({ length: rows }, (_, id) => ({ id, name: 'row ' + id, price: id / 7, tags: [id, 'new'], owner: { id } })),
  });`,
);

/** Each has what it needs first, and the call that is timed. */
const CALLS = {
  debug: ['const a = 5, b = 8;', 'debug(a, b)'],
  traced: ['const add = traced((a, b) => a + b);', 'add(1, 2)'],
  signature: ['function add(a, b = 2) {}', 'signature(add)'],
  locals: ['function read(a) { return locals(); }', 'read(1)'],
  currentFunction: ["function self() { 'use strict'; return currentFunction(); }", 'self()'],
  subclasses: ['class Base {} class Leaf extends Base {}', 'subclasses(Base)'],
  dumps: ['const rate = 3; const cost = (n) => n * rate;', 'dumps(cost)'],
};

function firstCall(name, rows) {
  const [prelude, call] = CALLS[name];
  const file = write(
    `first-${name}-${rows}.cjs`,
    `const { ${name} } = require('whereami-ts${name === 'dumps' ? '/pickle' : ''}');
    globalThis.kept = ${rows} > 0 && require('./program.cjs')(${rows});
    ${prelude}
    gc();
    const start = performance.now();
    ${call};
    console.log(performance.now() - start);`,
  );
  return () => Number(node(['--expose-gc', '--max-old-space-size=4096', file]).stdout);
}

const heap = `globalThis.kept = require('./program.cjs')(${ROWS}); gc(); console.log(process.memoryUsage().heapUsed / 1e6);`;
report(
  'the heap of the large program',
  Number(node(['--expose-gc', write('heap.cjs', heap)]).stdout),
  { least: 80 },
  ' MB',
);

for (const name of Object.keys(CALLS)) {
  const { empty, large } = inTurns(5, { empty: firstCall(name, 0), large: firstCall(name, ROWS) });
  reportRatio(
    `first ${name} in the large program, against an empty one`,
    large,
    empty,
    'ms',
    name === 'traced' ? { most: 1.5 } : {},
  );
  reportRatio('  with ten times the data', firstCall(name, 10 * ROWS)(), empty, 'ms', {});
}
