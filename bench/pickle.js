import { existsSync } from 'node:fs';
import { inTurns, link, node, report, reportRatio, warm, write } from './support.js';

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
