import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { transformFile } from '../../src/plugin/transform.ts';
import { project } from '../support/project.ts';

const parent = mkdtempSync(join(tmpdir(), 'whereami-globals-'));
afterAll(() => rmSync(parent, { recursive: true }));

const LOAD = "import 'whereami-ts/global';";

function edited(files, code, { file = 'src/a.ts', root = '.', strip = true } = {}) {
  const place = project({ 'package.json': { name: 'app' }, ...files }, parent);
  const context = { root: place.path(root), strip, wantsMap: false };
  return transformFile(code, place.path(file), context)?.code;
}

test.each([
  ['an import', { 'src/deep/main.ts': LOAD }],
  ['a require', { 'main.cjs': 'require("whereami-ts/global")' }],
  ['a page', { 'index.html': `<script type="module">${LOAD}</script>` }],
  ['a reference', { 'env.d.ts': '/// <reference types="whereami-ts/global" />' }],
  ['types', { 'tsconfig.app.json': { paths: { '@/*': [] }, types: ['whereami-ts/global'] } }],
  ['a flag', { 'package.json': { scripts: { dev: 'node --import whereami-ts/global a.js' } } }],
  ['a file above the root', { 'vite.config.js': LOAD }, { root: 'src' }],
  [
    "the file's own package",
    { 'web/package.json': { name: 'web' }, 'web/main.ts': LOAD },
    { file: 'web/a.ts' },
  ],
])('the globals are ours by %s', (_name, files, options) => {
  expect(edited(files, 'x = debug(1)', options)).toBe('x = (1)');
});

test.each([
  ['nothing', {}],
  ['the main entry alone', { 'main.ts': "import { debug } from 'whereami-ts';" }],
  ['comments', { 'main.ts': `// ${LOAD}\n/* ${LOAD} */`, 'a.html': `<!-- ${LOAD} -->` }],
  ['prose', { 'README.md': LOAD }],
  ['installed or built code', { 'node_modules/a/index.js': LOAD, 'dist/a.js': LOAD }],
  ['another package', { 'web/package.json': { name: 'web' }, 'web/main.ts': LOAD }],
])("they are somebody else's with %s", (_name, files) => {
  for (const strip of [true, false]) {
    expect(edited(files, 'debug(1); window.debug(2); traced(() => {})', { strip })).toBeUndefined();
  }
});

describe('in a project that uses them', () => {
  const files = { 'main.ts': LOAD };

  test.each([
    ["import debug from 'debug'; debug('app');"],
    ['function f(debug) { debug(1); }'],
    ['debug(1); function debug() {}'],
    ['debug(1); if (a) { var debug = f; }'],
    ['if (a) { function debug() {} } debug(1);'],
    ['declare function debug(a: number): void; debug(1);'],
    ['declare const debug: Logger; debug(1);'],
    ['window.debug = f; debug(1);'],
    ['debug = f; debug(1);'],
    ['const self = this; self.debug(1); logger.debug(2); x = { debug: 1 };'],
    ['enum Level { debug, lowest = debug }'],
    ['type Printer = typeof debug; class A { debug = 1; traced() {} }'],
    ['x = <debug debug="1"></debug>;', 'a.tsx'],
    ['<script setup>defineProps(["debug"])</script><template>{{ debug(1) }}</template>', 'A.vue'],
    ['<script>let all;</script>{#each all as debug}{debug(1)}{/each}', 'A.svelte'],
  ])('this stays: %s', (code, file) => {
    for (const strip of [true, false]) expect(edited(files, code, { strip, file })).toBeUndefined();
  });

  test.each([
    ['<script setup>debug(1)</script>', 'A.vue'],
    ['<p>{debug(1)}</p>', 'A.svelte'],
    ['x = [...debug(a)]', 'a.js'],
    ['globalThis.debug.once(a)', 'a.js'],
    ['function f(debug) {} debug(a)', 'a.js'],
  ])('this is labelled: %s', (code, file) => {
    expect(edited(files, code, { strip: false, file })).toContain('$whereami');
  });

  test('an optional call still works where the globals are not loaded', () => {
    const code = edited(files, 'return globalThis.debug?.(1)', { strip: false, file: 'a.js' });
    expect(code).toContain('$whereami');
    expect(new Function(code)()).toBeUndefined();
  });
});
