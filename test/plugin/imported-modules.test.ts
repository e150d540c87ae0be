import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { transformFile } from '../../src/plugin/transform.ts';
import { project } from '../support/project.ts';

const home = mkdtempSync(join(tmpdir(), 'whereami-imports-'));
afterAll(() => rmSync(home, { recursive: true }));

const US = "import { createDebug, debug } from 'whereami-ts';";
const LOG = `${US} export const log = createDebug({ layout: 'line' });`;

async function transformed(main, files) {
  const place = project(files, home);
  const resolve = async (specifier, importer) => {
    const path = specifier.startsWith('~/')
      ? place.path(specifier.slice(2))
      : join(dirname(importer), specifier);
    const file = [`${path.replace(/\.js$/, '')}.ts`, join(path, 'index.ts')].find(existsSync);
    if (!file) throw new Error('not found');
    return file;
  };
  const dependencies = [];
  const addDependency = (file) => dependencies.push(file.slice(place.folder.length + 1));
  const context = { root: place.folder, strip: false, wantsMap: false, resolve, addDependency };
  return { code: (await transformFile(main, place.path('main.ts'), context))?.code, dependencies };
}

test.each([
  ['a printer of its own', "import { log } from './log'; log(a);", { 'log.ts': LOG }],
  [
    'a condition',
    "import { log } from './log'; log(a);",
    { 'log.ts': `${US} export const log = dev ? createDebug() : createDebug({ enabled: false });` },
  ],
  ['an alias', "import { log as l } from '~/log'; l(a);", { 'log.ts': LOG }],
  ['the ending .js', "import * as m from './log.js'; m.log.format(a);", { 'log.ts': LOG }],
  ['require', "const { log } = require('./log'); log(a);", { 'log.ts': LOG }],
  [
    'a default export',
    "import log from './log'; log(a);",
    { 'log.ts': `${US} export default createDebug();` },
  ],
  [
    'an export list',
    "import { p } from './log'; p(a);",
    { 'log.ts': `${US} const p = createDebug(); export { p };` },
  ],
  [
    'a typed constant',
    "import { p } from './log'; p(a);",
    { 'log.ts': `${US} export const p: Debug = debug;` },
  ],
  [
    'a re-export',
    "import { p } from './log'; p(a);",
    { 'log.ts': "export { debug as p } from 'whereami-ts';" },
  ],
  [
    'barrels in a cycle',
    "import { log } from './lib'; log(a);",
    {
      'lib/index.ts': "export * from 'whereami-ts'; export * from './more';",
      'lib/more.ts': "export * from './index'; import { log } from '../log'; export { log };",
      'log.ts': LOG,
    },
  ],
])('a call through %s is labelled', async (_name, main, files) => {
  const { code, dependencies } = await transformed(main, files);
  expect(code).toMatch(/\.bind\(\{.*"file":"main.ts".*"label":"a".*\}\)\(a\);$/);
  expect(dependencies).toContain('log.ts');
});

test.each([
  [
    'a function that calls debug',
    `${US} export function log(x) { debug(x); } export const p = debug;`,
  ],
  ['a variable that is assigned', `${US} export let log = debug; log = console.log;`],
  ['another package', "export { log } from 'loglevel';"],
])('%s is left alone', async (_name, text) => {
  const main = "import { log } from './log'; import './missing'; import x from 'gone'; log(a);";
  expect((await transformed(main, { 'log.ts': text })).code).toBeUndefined();
});

test('a module whose names are only listed is not looked at', async () => {
  const main = "import { log as a } from './log';\nimport b from './log';\nuse([a, { b }]);";
  expect(await transformed(main, { 'log.ts': LOG })).toEqual({ code: undefined, dependencies: [] });
});

test.each([
  ['log', '[log, log(a)]'],
  ['log', '[x, (0, log)(a)]'],
  ['log', 'const x = 1, p = log, y = 2; p(a)'],
  ['log as as', 'as(a)'],
  ['log as é', 'é(a)'],
])('{ %s } is followed for %s', async (clause, use) => {
  const main = `import { ${clause} } from './log';\n${use};`;
  expect((await transformed(main, { 'log.ts': LOG })).code).toContain('"label":"a"');
});

test('a function that another assigns gives no names to a renamed `traced`', async () => {
  const main = "import { t } from './log';\nfunction f(a) {}\nfunction g() {\n  f = h;\n}\nt(f);";
  const files = { 'log.ts': "export { traced as t } from 'whereami-ts';" };
  expect((await transformed(main, files)).code).toBeUndefined();
  expect((await transformed(main.replace('f = h', 'h()'), files)).code).toContain('"name":"f"');
});
