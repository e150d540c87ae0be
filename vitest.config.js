// The folder of a test file decides its tier. A file under test/<suite>/ belongs to that suite, and
// gets the package freshly built, packed and installed. Every other file is a unit test of src/.
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { EditedFirstSequencer } from './test/support/sequencer.js';

/** Each is a folder of test/ and a name for `--project`. The scripts in package.json run them. */
const SUITES = ['packed', 'matrix', 'browser', 'runtimes', 'frameworks'];

const entries = fileURLToPath(new URL('src/entries', import.meta.url));

const unit = {
  resolve: {
    alias: [
      { find: /^whereami-ts$/, replacement: `${entries}/index.ts` },
      { find: /^whereami-ts\/(\w+)$/, replacement: `${entries}/$1.ts` },
    ],
  },
  test: {
    name: 'unit',
    include: ['test/**/*.test.ts'],
    exclude: SUITES.map((name) => `test/${name}/**`),
    testTimeout: 60_000,
  },
};

const suite = (name) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup: 'test/support/setup.ts',
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // A dev server may restart or reload a page by itself in the middle of a test.
    retry: name === 'frameworks' ? 1 : 0,
    // Tests that import 'whereami-ts' get the built package, loaded as an installed one is.
    server: { deps: { external: [/\/dist\//] } },
  },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    // A suite's package is built once, so after an edit a watching suite would test stale code.
    watch: false,
    sequence: { sequencer: EditedFirstSequencer },
    projects: [unit, ...SUITES.map(suite)],
  },
});
