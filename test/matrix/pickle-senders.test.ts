import { proveSenders } from '../support/pickles.ts';
import { tool } from '../support/project.ts';
import { bundled, compiled, direct, tersed, vitest } from '../support/runners.ts';

proveSenders([
  ['tsc, as ES modules', compiled('module', {})],
  ['tsc, as CommonJS for an old target', compiled('commonjs', { target: 'es2018' })],
  ['tsx, as ES modules', direct('module', tool('tsx'), 'main.ts')],
  ['tsx, as CommonJS', direct('commonjs', tool('tsx'), 'main.ts')],
  [
    'Vitest with Istanbul coverage',
    vitest('--coverage', '--coverage.provider=istanbul', '--testTimeout=150000'),
  ],
  ['esbuild, minified', bundled({ packages: 'external', keepNames: true, target: 'es2022' })],
  ['terser', tersed({ packages: 'external' }, true)],
]);
