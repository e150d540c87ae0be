import { appendFileSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { buildCompiler, buildMinified } from './builds.js';
import { folder, inTurns, node, report, reportRatio, write } from './support.js';

const require = createRequire(import.meta.url);
const whereami = resolve('dist/cli.js');
const megabytes = (name) => Math.round(statSync(join(folder, name)).size / 1e6);

const places = buildMinified(require.resolve('zod'), 'small/app.js');
const request = (index) =>
  `2026-01-02T10:15:30.123Z INFO request ${index} GET /api/items?page=${index % 50} took ${index % 900} ms for user ann`;
const lines = Array.from({ length: 330_000 }, (_, index) =>
  index % 10 === 9 ? `    at n (app.js:${places[(index * 7) % places.length]})` : request(index),
);
const log = `${lines.join('\n')}\n`;
write('app.log', log);
const files = { input: 'app.log', output: 'out.log' };
const rewrite = inTurns(3, {
  ours: () => node([whereami, '--rewrite', '--maps', 'small'], files).milliseconds,
  metro: () => node([require.resolve('metro-symbolicate'), 'small/app.js.map'], files).milliseconds,
});
reportRatio(
  `metro-symbolicate against --rewrite, ${megabytes('app.log')} MB`,
  rewrite.metro,
  rewrite.ours,
  'ms',
  { least: 4 },
);

write('quiet.log', `${lines.map((_, index) => request(index)).join('\n')}\n`);
write(
  'readline.cjs',
  `const input = require('fs').createReadStream('quiet.log');
  (async () => { for await (const line of require('readline').createInterface({ input })); })();`,
);
const noTrace = { output: 'out.log', expectedStatus: 1 };
const quiet = inTurns(5, {
  listing: () => node([whereami, 'quiet.log'], noTrace).milliseconds,
  '--rewrite': () => node([whereami, '--rewrite', 'quiet.log'], noTrace).milliseconds,
  readline: () => node(['readline.cjs']).milliseconds,
});
for (const mode of ['listing', '--rewrite']) {
  const name = `${mode} without frames against readline, ${megabytes('quiet.log')} MB`;
  reportRatio(name, quiet[mode], quiet.readline, 'ms', { most: 1 });
}

for (let copies = 1; copies < 11; copies++) appendFileSync(join(folder, 'app.log'), log);
write(
  'peak.cjs',
  "process.on('exit', () => require('fs').writeFileSync('peak.txt', String(process.resourceUsage().maxRSS)));",
);
node(['--require', './peak.cjs', whereami, '--rewrite', '--maps', 'small', 'app.log'], {
  output: 'out.log',
});
report(
  `peak memory of --rewrite, ${megabytes('app.log')} MB`,
  readFileSync(join(folder, 'peak.txt'), 'utf8') / 1000,
  { most: 135 },
  ' MB',
);

const large = buildCompiler('large/app.js');
write(
  'one.log',
  `Error: boom\n${Array.from({ length: 10 }, (_, index) => `    at n (app.js:${large[Math.floor(((index + 0.5) * large.length) / 10)]})\n`).join('')}`,
);
const one = inTurns(5, {
  ours: () => node([whereami, 'one.log', '--maps', 'large']).milliseconds,
  peer: () =>
    node([require.resolve('stacktracify'), 'large/app.js.map', '--file', 'one.log']).milliseconds,
});
reportRatio(
  `one trace against stacktracify, ${megabytes('large/app.js.map')} MB map`,
  one.ours,
  one.peer,
  'ms',
  { most: 1 },
);
