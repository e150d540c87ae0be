import { readFileSync } from 'node:fs';
import { project } from './project.ts';

/** Compiles fixtures/types.ts against the installed package, as an ES module and as CommonJS, with each kind of decorator. */
export function expectTypesToHold(compiler) {
  for (const experimentalDecorators of [false, true]) compile(compiler, { experimentalDecorators });
}

function compile(compiler, options) {
  const text = readFileSync('fixtures/types.ts', 'utf8');
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    types: [],
    ...options,
  };
  project({ 'a.mts': text, 'b.cts': text, 'tsconfig.json': { compilerOptions } }).run([compiler]);
}
