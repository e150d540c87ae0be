import { proveLines } from '../support/lines.ts';
import { tool } from '../support/project.ts';
import { bundled, compiled, direct, inWorker, jest, TS_JEST, vitest } from '../support/runners.ts';

const withLegacyDecorators = (prepare) => (place) => {
  const command = prepare(place);
  const { compilerOptions } = JSON.parse(place.read('tsconfig.json'));
  place.write({
    'tsconfig.json': { compilerOptions: { ...compilerOptions, experimentalDecorators: true } },
  });
  return command;
};
const underJest = (place) => {
  const command = jest(TS_JEST)(place);
  place.write({ 'main.test.js': "test('runs', () => require('./main').finished, 150_000);" });
  return command;
};

proveLines([
  ['tsx, as an ES module', direct('module', tool('tsx'), 'main.ts')],
  ['tsx, as CommonJS', direct('commonjs', tool('tsx'), 'main.ts')],
  ['tsc', compiled('module', {})],
  ['tsc, with async functions compiled to generators', compiled('commonjs', { target: 'es2016' })],
  ['a bundle', bundled({ minify: false, target: 'node20' })],
  ['a minified bundle', bundled({ target: 'node20' })],
  ['a worker thread', inWorker],
  ['Vitest', withLegacyDecorators(vitest('--pool=forks'))],
  ['Vitest, in vm contexts', withLegacyDecorators(vitest('--pool=vmThreads'))],
  ['Jest', underJest],
]);
