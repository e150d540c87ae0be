import { jest, proveRunners, TS_JEST, vitest } from '../support/runners.ts';

proveRunners([
  ['Vitest', 'jsx', vitest()],
  ['Vitest in threads, with V8 coverage', 'jsx', vitest('--pool=threads', '--coverage')],
  ['Vitest with Istanbul coverage', 'jsx', vitest('--coverage', '--coverage.provider=istanbul')],
  ['Jest with ts-jest', 'jsx', jest(TS_JEST)],
  ['Jest with ts-jest and coverage', 'jsx', jest(TS_JEST, '--coverage')],
  [
    'Jest with Babel and V8 coverage',
    'cjs',
    jest(undefined, '--coverage', '--coverageProvider=v8'),
  ],
  ['Jest without a transform', 'cjs', jest({})],
]);
