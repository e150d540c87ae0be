// A small built library and a program that prints its stacks, for the tests of whereami-ts/register.
import { transformSync } from 'esbuild';
import { project } from './project.ts';

export const LIBRARY = `type Unused = 1;

export function fail(): string {
  return new Error('x').stack!;
}
export const direct = (): string => (0, eval)('new Error().stack');
export const nested = (): string => (0, eval)('eval("new Error().stack")');
export function later(): string {
  const made = new Function('return new Error().stack');
  return made();
}`;

/** The files of `source`, built as `name`. */
export function built(name, source, sourcefile, options = {}) {
  const settings = { loader: 'ts', format: 'cjs', sourcemap: true, sourcefile, ...options };
  const { code, map } = transformSync(source, settings);
  return { [name]: `${code}//# sourceMappingURL=${name}.map\n`, [`${name}.map`]: map };
}

export const libraryProject = (files) =>
  project({
    'package.json': { type: 'commonjs' },
    'lib.ts': LIBRARY,
    ...built('out.js', LIBRARY, 'lib.ts'),
    'main.js': "console.log(require('./out.js').fail());",
    ...files,
  });
