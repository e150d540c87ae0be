import { tool } from '../support/project.ts';
import { proveRun } from '../support/run.ts';
import {
  bundled,
  compiled,
  direct,
  inWorker,
  node,
  tersed,
  vitest,
  withType,
} from '../support/runners.ts';
import { npmCommand } from '../../scripts/commands.js';

const throughScript = (script) => (place) => {
  compiled('module', {})(place);
  place.write({ 'package.json': { type: 'module', scripts: { start: script } } });
  return [npmCommand(), 'start', '--silent'];
};

const inChildProcess = (place) => {
  compiled('module', {})(place);
  const start = `import { fork } from 'node:child_process';
    fork('dist/main.js').on('exit', (status) => (process.exitCode = status));`;
  place.write({ 'start.js': start });
  return [node, 'start.js'];
};

const underTsNode = (place) => {
  withType(place, 'commonjs', { module: 'commonjs', rewriteRelativeImportExtensions: false });
  place.write({ 'main.ts': place.read('main.ts').replace('bill.ts', 'bill') });
  return [tool('ts-node'), '--transpile-only', 'main.ts'];
};

proveRun([
  ['tsx, as an ES module', direct('module', tool('tsx'), 'main.ts')],
  ['tsx, as CommonJS', direct('commonjs', tool('tsx'), 'main.ts')],
  ['ts-node', underTsNode],
  ['tsc', compiled('module', {})],
  ['tsc, with async functions compiled to generators', compiled('commonjs', { target: 'es2016' })],
  ['a minified bundle', bundled({})],
  [
    'a minified bundle, with async functions compiled away',
    bundled({ target: 'es2016', format: 'cjs' }),
  ],
  ['two maps in a row', tersed({}, false, { compress: false })],
  ['a worker thread', inWorker],
  ['a child process', inChildProcess],
  ['an npm script', throughScript('node dist/main.js')],
  [
    'an npm script that sets NODE_OPTIONS',
    throughScript('NODE_OPTIONS=--no-warnings node dist/main.js'),
  ],
  ['Vitest, in processes', vitest('--pool=forks')],
  ['Vitest, in threads', vitest('--pool=threads')],
  ['Vitest, in vm contexts', vitest('--pool=vmThreads')],
]);
