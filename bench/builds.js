// Minified builds of real packages, with source maps, in the scratch folder.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { folder, write } from './support.js';

const require = createRequire(import.meta.url);

/** Returns the generated position of each method call, as `line:column`. */
export function buildMinified(entry, name) {
  const outfile = join(folder, name);
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    minify: true,
    sourcemap: true,
    platform: 'node',
    logLevel: 'silent',
  });
  return readFileSync(outfile, 'utf8')
    .split('\n')
    .flatMap((text, line) =>
      [...text.matchAll(/(?<=\.)\w+\(/g)].map(({ index }) => `${line + 1}:${index + 1}`),
    );
}

/** The TypeScript compiler is one file of 9 MB. Cut at its sections, it is a project of ordinary files. */
export function buildCompiler(name) {
  const sections = readFileSync(require.resolve('typescript'), 'utf8')
    .split(/^\/\/ src\/.*\n/m)
    .slice(2, -1);
  const imports = sections.map(
    (text, index) =>
      `require('./${write(`section${index}.js`, `${text}\nmodule.exports = [${[...text.matchAll(/^(?:function|var) (\w+)/gm)].map(([, name]) => name)}];`)}');`,
  );
  return buildMinified(join(folder, write('large.js', imports.join('\n'))), name);
}
