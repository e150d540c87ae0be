import { tool } from '../support/project.ts';
import {
  bundled,
  compiled,
  direct,
  inWorker,
  node,
  proveRunners,
  tersed,
} from '../support/runners.ts';

const external = { packages: 'external' };

proveRunners([
  ['JavaScript as ES modules', 'esm', direct('module', node, 'main.js')],
  ['JavaScript as CommonJS', 'cjs', direct('commonjs', node, 'main.js')],
  ['tsc to ES modules', 'jsx', compiled('module', {})],
  [
    'tsc to CommonJS, inline maps',
    'jsx',
    compiled('commonjs', { sourceMap: false, inlineSourceMap: true }),
  ],
  ['tsc with --enable-source-maps', 'jsx', compiled('commonjs', {}, ['--enable-source-maps'])],
  ['tsx as ES modules', 'jsx', direct('module', tool('tsx'), 'main.ts')],
  ['tsx as CommonJS', 'jsx', direct('commonjs', tool('tsx'), 'main.ts')],
  [
    'ts-node',
    'jsx',
    direct(
      'commonjs',
      tool('ts-node'),
      '--transpile-only',
      '-O',
      '{"rewriteRelativeImportExtensions":false}',
      'main.ts',
    ),
  ],
  ['swc as CommonJS', 'jsx', direct('commonjs', node, '-r', '@swc-node/register', 'main.ts')],
  [
    'swc as ES modules',
    'jsx',
    direct('module', node, '--import', '@swc-node/register/esm-register', 'main.ts'),
  ],
  ['esbuild, minified', 'jsx', bundled(external)],
  ['esbuild, minified, this package inside an ES module', 'jsx', bundled({})],
  ['esbuild, minified, this package inside CommonJS', 'jsx', bundled({ format: 'cjs' })],
  ['terser, two maps in a row', 'jsx', tersed(external, false)],
  ['terser, this package inside', 'jsx', tersed({}, true)],
  ['a worker thread', 'jsx', inWorker],
]);
