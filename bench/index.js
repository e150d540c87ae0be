// `npm run bench` runs every part; `npm run bench -- debug` runs one.
import { cpus } from 'node:os';

const PARTS = [
  'debug',
  'reflect',
  'trace',
  'run',
  'dump',
  'maps',
  'patch',
  'pickle',
  'plugin',
  'large',
];

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const part of process.argv.length > 2 ? process.argv.slice(2) : PARTS) {
  console.log(`\n${part}`);
  await import(`./${part}.js`);
}
