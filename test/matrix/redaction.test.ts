// The values of test/print/redaction.test.ts, through the outputs that need a process of their own.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { bundled } from '../support/runners.ts';
import { recipes } from '../support/secret-recipes.ts';
import { LEAK, SHOWN } from '../support/secrets.js';

const RECIPES = recipes(2);

const program = (body, imports = '') =>
  project({
    'secrets.mjs': readFileSync('test/support/secrets.js'),
    'main.ts': `import { configure, debug, traced } from 'whereami-ts';
      import { plant, REDACT, SECRET } from './secrets.mjs';
      ${imports}
      configure({ redact: REDACT, depth: 12, traceFile: 'trace.json' });
      const recipes = ${JSON.stringify(RECIPES)};
      async function main() { ${body} }
      main();`,
  });

function expectHidden(text) {
  expect(text.match(new RegExp(`.{0,200}(${LEAK.source})`))?.[0]).toBeUndefined();
  expect(text.split(SHOWN).length).toBeGreaterThan(RECIPES.length);
}

test.each([
  ['a plain build', { minify: false }],
  ['a minified build', { minify: true }],
])('%s hides it from debug, debug.locals, traced and the trace file', (_name, options) => {
  const place = program(`
    const pass = traced(function pass(value) { return value; }, { full: true });
    function look(value, password) { debug.locals(); return [value, password]; }
    for (const recipe of recipes) {
      const value = plant(recipe);
      debug(value);
      pass([value]);
      look(value, SECRET);
    }`);
  const { stderr } = place.run(bundled({ packages: 'external', ...options })(place));
  expectHidden(stderr);
  expectHidden(place.read('trace.json'));
});

test('a build that is minified without a map hides it', () => {
  const place = program(`
    const getToken = traced(function getToken(password) { return password; });
    for (const recipe of recipes) debug(plant(recipe), SECRET);
    getToken(SECRET);`);
  const { stderr } = place.run(
    bundled({ packages: 'external', minify: true, sourcemap: false })(place),
  );
  expectHidden(stderr + place.read('trace.json'));
});

test('the threads of the pool hide it', () => {
  const place = program(
    `const pass = traced((value, password) => { debug(value, password); return password.length; });
    const build = (recipe, password) => pass(plant(recipe), password);
    for (const recipe of recipes) await runInWorker(build, recipe, SECRET);`,
    "import { runInWorker } from 'whereami-ts/pickle';",
  );
  place.write({ 'main.mjs': place.read('main.ts') });
  const { stderr } = place.run([process.execPath, 'main.mjs']);
  expectHidden(stderr);
  expectHidden(place.readMatching('.', /^trace.*\.json$/));
});
