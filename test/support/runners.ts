// Each runner gets a project with a main file, prepares it, and returns the command that runs it.
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { buildSync } from 'esbuild';
import { minify_sync } from 'terser';
import { caseFiles, exampleFiles, expectedLines, translatedFiles } from './cases.ts';
import { checkOutput, selfCheckCode, withLineNumbers } from './self-check.ts';
import { printed, project, tool } from './project.ts';

const require = createRequire(import.meta.url);
export const node = process.execPath;

export const COMPILER_OPTIONS = {
  target: 'es2022',
  module: 'nodenext',
  jsx: 'react',
  rootDir: '.',
  outDir: 'dist',
  sourceMap: true,
  noCheck: true,
  rewriteRelativeImportExtensions: true,
};

export function withType(place, type, compilerOptions = {}) {
  return place.write({
    'package.json': { type },
    'tsconfig.json': { compilerOptions: { ...COMPILER_OPTIONS, ...compilerOptions } },
  });
}

export const direct =
  (type, ...command) =>
  (place) => (withType(place, type), command);

export const compiled =
  (type, options, flags = [], compiler = tool('tsc')) =>
  (place) => {
    withType(place, type, options).run([compiler]);
    return [node, ...flags, 'dist/main.js'];
  };

export const bundled =
  (options, ...runner) =>
  (place) => {
    withType(place, options.format === 'cjs' ? 'commonjs' : 'module');
    const defaults = {
      bundle: true,
      minify: true,
      sourcemap: true,
      platform: 'node',
      format: 'esm',
    };
    const paths = {
      absWorkingDir: place.folder,
      entryPoints: ['main.ts'],
      outfile: 'dist/main.js',
    };
    buildSync({ ...defaults, ...paths, logLevel: 'error', ...options });
    return [...(runner.length > 0 ? runner : [node]), 'dist/main.js'];
  };

/** Terser after esbuild, with one composed map or with two maps in a row. */
export const tersed = (options, composed, more) => (place) => {
  bundled({ ...options, minify: false })(place);
  const content = composed ? place.read('dist/main.js.map') : undefined;
  const { code, map } = minify_sync(
    { 'main.js': place.read('dist/main.js') },
    { module: true, ...more, sourceMap: { content, url: 'min.js.map', includeSources: true } },
  );
  place.write({ 'dist/min.js': code, 'dist/min.js.map': map });
  return [node, 'dist/min.js'];
};

export const vitest =
  (...flags) =>
  (place) => {
    const suite =
      "import { test } from 'vitest';\ntest('runs', async () => { await (await import('./main.ts')).finished; }, 150_000);";
    withType(place, 'module').write({ 'main.test.ts': suite });
    return [tool('vitest'), 'run', '--disable-console-intercept', ...flags];
  };

export const jest =
  (transform, ...flags) =>
  (place) => {
    const suite =
      "globalThis.console = require('node:console');\ntest('runs', async () => { require('./main'); });";
    const options = {
      module: 'commonjs',
      isolatedModules: true,
      rewriteRelativeImportExtensions: false,
    };
    withType(place, 'commonjs', { ...options, outDir: undefined }).write({
      'main.test.js': suite,
      'jest.config.json': {
        transform,
        testMatch: ['**/main.test.js'],
        cacheDirectory: place.path('.cache'),
      },
    });
    return [tool('jest'), ...flags];
  };

export const TS_JEST = { '\\.tsx?$': [require.resolve('ts-jest'), { diagnostics: false }] };

export const inWorker = (place) => {
  compiled('module', {})(place);
  place.write({
    'start.js': "import { Worker } from 'node:worker_threads';\nnew Worker('./dist/main.js');",
  });
  return [node, 'start.js'];
};

/**
 * `runners` holds rows of a name, the language that the runner reads, the runner, and
 * perhaps a pattern for the cases in which its engine leaves no certainty: these must be unknown.
 */
export function proveRunners(runners) {
  describe.each(runners)('%s', (name, language, prepare, uncertain) => {
    test('prints the example exactly', () => {
      const place = project(exampleFiles(language));
      const file = language === 'esm' || language === 'cjs' ? 'test.js' : 'test.ts';
      expect(place.run(prepare(place)).stderr).toContain(
        `debug info at ${file}:18\nfunction f\na = 5\nb = 8\n`,
      );
    });

    test('prints every case', () => {
      const files = caseFiles(language, !/Bun|Deno/.test(name));
      const place = project(files);
      const lines = printed(place, prepare(place)).filter((line) => line.startsWith('debug info'));
      const expected = expectedLines(files);
      const certain = expected.filter((line) => !uncertain?.test(line));
      const isLabelled = (line) => !uncertain || !/<arg 1>|<unknown>/.test(line);
      expect(lines.filter(isLabelled).toSorted()).toEqual(certain.toSorted());
      expect(lines).toHaveLength(expected.length);
    });

    test('labels every call of a self-checking program', () => {
      const { code, count } = selfCheckCode(name.length, { lines: 24 });
      const files = translatedFiles(
        {
          'check.ts': withLineNumbers(`import { debug } from 'whereami-ts';\n${code}\n`),
          'main.ts': "import './check.ts';\n",
        },
        language,
      );
      const place = project(files);
      const output = printed(place, prepare(place)).join('\n');
      expect(checkOutput(output, Object.keys(files)[0])).toEqual({
        right: count,
        unknown: [],
        wrong: [],
      });
    });
  });
}
