// Runs self-checking programs through maps of every quality.
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { FALSE_MAPS, TRUE_MAPS } from './altered-maps.ts';
import { project } from './project.ts';
import { checkOutput, selfCheckCode, withLineNumbers } from './self-check.ts';

const PROGRAMS = [selfCheckCode(1), selfCheckCode(2), selfCheckCode(0, { isRegular: true })];
const COMPILERS = { spaced: {}, minified: { minify: true } };

function build(name, { code }, options, alter) {
  const source = withLineNumbers(`const { debug } = require('whereami-ts');\n${code}\n`);
  const built = transformSync(source, {
    sourcefile: name,
    sourcemap: true,
    format: 'cjs',
    ...options,
  });
  const altered = alter({ code: built.code, map: JSON.parse(built.map) });
  const link = `data:application/json;base64,${Buffer.from(JSON.stringify(altered.map)).toString('base64')}`;
  return { source, code: `${altered.code}//# sourceMappingURL=${link}\n` };
}

/** Each program is built to `NAME.cjs` from `NAME.src`, and `route` gives the command that runs them. */
function run(route, options, alter) {
  const names = PROGRAMS.map((_, index) => `p${index}`);
  const place = project({ 'names.json': names });
  names.forEach((name, index) => {
    const { source, code } = build(`${name}.js`, PROGRAMS[index], options, alter);
    place.write({ [`${name}.js`]: source, [`${name}.cjs`]: code });
  });
  const { stderr } = place.run(route(place), { env: { WHEREAMI_LAYOUT: 'line' } });
  const results = stderr
    .split('next program')
    .slice(1)
    .map((part, index) => checkOutput(part, `p${index}.js`));
  const [unknown, wrong] = ['unknown', 'wrong'].map((key) => results.flatMap((each) => each[key]));
  const right = results.reduce((sum, each) => sum + each.right, 0);
  expect(wrong.slice(0, 5)).toEqual([]);
  expect(right + unknown.length).toBe(PROGRAMS.reduce((sum, { count }) => sum + count, 0));
  return {
    unknown,
    share: `${Math.round((100 * unknown.length) / (right + unknown.length))}% unknown`,
  };
}

/** The text of a main file that loads each program by its ending. */
export const loadEach = (ending) =>
  `for (const name of require('./names.json')) { require('node:fs').writeSync(2, 'next program\\n'); require(\`./\${name}.${ending}\`); }`;

/**
 * `routes` holds rows of a name, a function from a project to its command, the compilers to try, and
 * a pattern for the true maps that leave some calls unknown there. No call may ever be wrong.
 */
export function proveMaps(routes) {
  describe.each(routes)('%s', (_name, route, compilers, tooCoarse) => {
    describe.each(compilers)('%s', (compiler) => {
      test.for(Object.entries(TRUE_MAPS))('a map %s', async ([kind, alter], { annotate }) => {
        // One segment for a whole minified file says the first line of all its code, which is false.
        const isFalse = compiler === 'minified' && kind === 'with lines only';
        const { unknown, share } = run(route, COMPILERS[compiler], alter);
        if (isFalse || tooCoarse?.test(`${compiler} ${kind}`)) await annotate(share);
        else expect(unknown.slice(0, 5)).toEqual([]);
      });

      test.for(Object.entries(FALSE_MAPS))('a map with %s', async ([, alter], { annotate }) => {
        await annotate(run(route, COMPILERS[compiler], alter).share);
      });
    });
  });
}
