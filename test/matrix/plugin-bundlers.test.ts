// What the plugin meets in real configurations: other plugins and loaders, modules that are not
// scripts on disk, earlier source maps, caches and watchers.
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { context, transformSync } from 'esbuild';
import { afterEach, describe, expect, test, vi } from 'vitest';
import webpack from 'webpack';
import { symbolicate } from 'whereami-ts/dump';
import { BUNDLERS, esbuildOptions, webpackOptions } from '../support/bundlers.ts';
import { project } from '../support/project.ts';
import { node, withType } from '../support/runners.ts';

const { Vite: _, ...OWN_BUNDLERS } = BUNDLERS;
const US = "import { debug, LINE } from 'whereami-ts';";
const SETTINGS =
  "import { configure } from 'whereami-ts';\nconfigure({ layout: 'line', output: (text) => console.log(text) });";
const PRINTER = "import { createDebug } from 'whereami-ts';\nexport const log = createDebug();";
const SCRIPT = `${US}\nconst a = 1;\ndebug(a);\nexport default 'script';`;
const SCRIPT_PRINTS = 'debug info at a.js:3 / function <module> / a = 1\n';
/** It throws at 6:15, below a call of several lines. */
const FAILS = `${US}\ninterface Unused {}\nexport function fail(a: number) {\n  console.log(LINE());\n  debug(a as 1,\n    a); throw Error('x');\n}`;

const app = (main, files = {}) =>
  withType(
    project({ 'main.ts': `import './settings.js'; ${main}`, 'settings.js': SETTINGS, ...files }),
    'module',
  );
const outputOf = (place) => place.run([node, 'dist/out.js']).stdout;
const failingApp = (file, files) =>
  app(`import { fail } from './${file}'; globalThis.kept = [fail, fail(1)];`, files);

async function expectFailureAsWritten(place, strip, mapped = FAILS) {
  const { stdout, stderr } = place.attempt([node, 'dist/out.js']);
  const label = 'debug info at a.ts:5 / function fail / a as 1 = 1 / a = 1\n';
  expect(stdout).toBe(`4\n${strip ? '' : label}`);
  const [{ frames }] = await symbolicate(stderr);
  expect(frames[0].original).toMatchObject({ file: place.path('a.ts'), line: 6, column: 15 });
  const { sourcesContent } = JSON.parse(place.read('dist/out.js.map'));
  expect(sourcesContent.map((text) => text.replace('\uFEFF', ''))).toContain(mapped);
}

const compiled = (more) =>
  transformSync(FAILS, { loader: 'ts', sourcefile: 'a.ts', banner: '\n\n', ...more });
const onLoad = (filter, load) => ({ name: 'other', setup: (b) => b.onLoad({ filter }, load) });

afterEach(() => vi.restoreAllMocks());

describe.each(Object.entries(OWN_BUNDLERS))('%s', (name, build) => {
  test("a printer is followed through the bundler's own aliases", async () => {
    const place = app("import { log } from '@/lib';\nconst a = 1;\nlog(a);", {
      'lib/index.ts': "export * from '@/log';",
      'log.ts': PRINTER,
    });
    const alias = { '@/lib': place.path('lib/index.ts'), '@/log': place.path('log.ts') };
    place.write({ 'paths.json': { compilerOptions: { paths: { '@/*': ['./*'] } } } });
    const more = {
      esbuild: { tsconfig: 'paths.json' },
      Rollup: { plugins: [{ name: 'alias', resolveId: (id) => alias[id] }] },
      webpack: { resolve: { alias } },
    };
    await build(place, {}, more[name]);
    expect(outputOf(place)).toBe('debug info at main.ts:3 / function <module> / a = 1\n');
  });

  test.each([false, true])('a byte-order mark moves nothing (strip: %s)', async (strip) => {
    const place = failingApp('a.ts', { 'a.ts': `\uFEFF${FAILS}` });
    await build(place, { strip }, { sourcemap: true });
    await expectFailureAsWritten(place, strip);
  });

  test.each([false, true])("an earlier step's map is followed (strip: %s)", async (strip) => {
    const { code, map } = compiled({ sourcemap: true });
    const place = failingApp('a.ts', {
      'a.ts': FAILS,
      'compile.cjs': `module.exports = function () { this.callback(null, ${JSON.stringify(code)}, ${map}); };`,
    });
    const isOurs = (file) => file === place.path('a.ts');
    const compile = {
      apply: ({ options }) =>
        options.module.rules.push({ test: isOurs, enforce: 'pre', use: './compile.cjs' }),
    };
    const plugins = {
      esbuild: onLoad(/a\.ts$/, () => ({ contents: compiled({ sourcemap: 'inline' }).code })),
      Rollup: { name: 'compile', load: (id) => (isOurs(id) ? { code, map } : null) },
      webpack: compile,
    };
    await build(place, { strip }, { sourcemap: true, plugins: [plugins[name]] });
    await expectFailureAsWritten(place, strip);
  });

  test('a file that a compiler wrote is labelled from its source', async () => {
    const { code, map } = compiled({ sourcemap: true, sourcefile: '../a.ts' });
    const place = failingApp('lib/a.js', {
      'a.ts': FAILS,
      'lib/a.js': `${code}//# sourceMappingURL=a.js.map`,
      'lib/a.js.map': map,
    });
    await build(place, {}, { sourcemap: true });
    // Rollup's own map stops at the compiled file, with or without the plugin.
    await expectFailureAsWritten(place, false, name === 'Rollup' ? place.read('lib/a.js') : FAILS);
  });

  test('syntax that only another step knows is left to it, with a warning', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const text = `${US}\nconsole.log(debug(1) + ¿debug(2)?);`;
    const lower = (code) => code.replace(/[¿?]/g, '');
    const place = app("import './a.js';", {
      'a.js': text,
      'lower.cjs': `module.exports = ${lower};`,
    });
    const isOurs = (id) => id === place.path('a.js');
    const more = {
      esbuild: { plugins: [onLoad(/a\.js$/, () => ({ contents: lower(text) }))] },
      Rollup: {
        plugins: [{ name: 'lower', transform: (code, id) => (isOurs(id) ? lower(code) : null) }],
      },
      webpack: { rules: [{ test: isOurs, use: './lower.cjs' }] },
    };
    await build(place, { strip: true }, more[name]);
    expect(outputOf(place)).toMatch(/^3\n$/m);
    // Under esbuild the plugin sees the other step's output.
    if (name !== 'esbuild')
      expect(warn.mock.calls.join()).toMatch(/a\.js are not stripped: it has/);
  });

  test("a syntax error is the bundler's to report", async () => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    const place = app("import './a.js';", { 'a.js': `${US}\ndebug(1, ;` });
    const more = name === 'esbuild' ? { logLevel: 'silent' } : {};
    const failureOf = (options) =>
      build(place, options, more).then(Boolean, ({ message }) => message);
    expect(await failureOf({})).toBe(await failureOf(null));
    expect(await failureOf({})).toBeTypeOf('string');
  });
});

describe('esbuild', () => {
  test('modules that are not scripts on disk are left alone', async () => {
    const place = app(
      `import virtual from 'virtual:a.js'; import ghost from 'ghost'; import './a.js?v=1#x';
      import data from 'data:text/javascript,export default "a.js"//a.js';
      import 'library'; import './server.js';
      import text from './b.js' with { type: 'text' }; import snippet from './c.text.js';
      console.log(virtual, ghost, data, text === snippet, text);`,
      {
        'a.js': SCRIPT,
        'b.js': SCRIPT,
        'c.text.js': SCRIPT,
        'server.js': `${SCRIPT}\nimport 'node:fs';`,
        'node_modules/library/package.json': { browser: { fs: false, 'other.js': false } },
        'node_modules/library/index.js': "require('fs'); require('other.js');",
      },
    ).write({ 'package.json': { type: 'module', browser: { './server.js': false } } });
    const virtual = {
      name: 'virtual',
      setup(build) {
        build.onResolve({ filter: /^virtual:/ }, ({ path }) => ({ path, namespace: 'virtual' }));
        build.onResolve({ filter: /^ghost$/ }, () => ({ path: place.path('ghost.js') }));
        build.onLoad({ filter: /^virtual:|ghost/ }, () => ({ contents: 'export default 7' }));
      },
    };
    await BUNDLERS.esbuild(place, {}, { plugins: [virtual], loader: { '.text.js': 'text' } });
    expect(outputOf(place)).toBe(`${SCRIPT_PRINTS}7 7 a.js true ${SCRIPT}\n`);
  });

  test('a later plugin still loads its files, also in a build without ours', async () => {
    const place = app("import './a.js'; import './b.js'; import c from './c.js'; console.log(c);", {
      'a.js': SCRIPT,
      'b.js': `${US}\nconst b = 'old';\ndebug(b);`,
      'c.js': SCRIPT,
    });
    const other = onLoad(/[abc]\.js$/, ({ path }) => {
      const contents = readFileSync(path, 'utf8');
      if (path.endsWith('c.js')) return { contents, loader: 'text' };
      return { contents: path.endsWith('b.js') ? `\n${contents.replace('old', 'new')}` : contents };
    });
    await BUNDLERS.esbuild(place, {}, { plugins: [other] });
    // It left no map for b.js, so the line of that call is not known.
    expect(outputOf(place).split('\n').slice(0, 2)).toEqual([
      SCRIPT_PRINTS.trim(),
      expect.stringMatching(/^(?!.*b\.js).*<arg 1> = 'new'/),
    ]);
    expect(outputOf(place)).toContain(SCRIPT);
    await BUNDLERS.esbuild(place, { strip: true }, { plugins: [other] });
    expect(outputOf(place)).toBe(`${SCRIPT}\n`);
    await BUNDLERS.esbuild(place, null, { plugins: [other] });
    expect(outputOf(place)).not.toContain('a = 1\n');
  });
});

describe('webpack', () => {
  test('assets, data: imports and disabled modules are left alone', async () => {
    const video = Buffer.from([0x47, 0, 0xff, 0xfe, ...Buffer.from(SCRIPT)]);
    const place = app(
      `import './a.js?v=1'; import data from 'data:text/javascript,export default "a.js"//a.js';
      import './server.js'; import source from './b.js?source'; import raw from 'raw-loader!./b.js';
      import video from './video.mts'; import text from './b.js' with { type: 'text' };
      console.log(data, video, source === raw, source === text, source);`,
      {
        'a.js': SCRIPT,
        'b.js': SCRIPT,
        'server.js': `${SCRIPT}\nimport 'node:fs';`,
        'video.mts': video,
        'node_modules/raw-loader/index.js':
          'module.exports = (text) => `export default ${JSON.stringify(text)}`;',
      },
    );
    place.write({
      'main.js': place.read('main.ts'),
      'package.json': { type: 'module', browser: { './server.js': false } },
    });
    const rules = [
      { resourceQuery: /source/, type: 'asset/source' },
      { test: /\.mts$/, type: 'asset/inline', generator: { dataUrl: (b) => b.toString('hex') } },
    ];
    await BUNDLERS.webpack(place, {}, { entry: './main.js', rules });
    expect(outputOf(place)).toBe(
      `${SCRIPT_PRINTS}a.js ${video.toString('hex')} true true ${SCRIPT}\n`,
    );
  });

  test('a persistent cache notices `strip`, and a change to the module of a printer', async () => {
    const place = app("import { log } from './log.js';\nconst a = 1;\nlog(a);", {
      'log.js': PRINTER,
    });
    const build = async (options) => {
      const cache = { type: 'filesystem', cacheDirectory: place.path('cache') };
      const compiler = webpack(webpackOptions(place, options, { cache }));
      await promisify(compiler.run).call(compiler);
      await promisify(compiler.close).call(compiler);
      return outputOf(place);
    };
    expect(await build({})).toContain('a = 1');
    expect(await build({ strip: true })).toBe('');
    place.write({ 'log.js': 'export function log() { console.log(this?.file); }' });
    expect(await build({})).toBe('undefined\n');
  });
});

describe('Rollup', () => {
  test('a plugin that loads a module in order to resolve it does not block a cycle', async () => {
    const place = app("import './a.js';", {
      'a.js': `import '~/b.js'; ${SCRIPT}`,
      'b.js': "import '~/a.js';",
    });
    const loading = {
      name: 'loading',
      async resolveId(id) {
        if (!id.startsWith('~/')) return null;
        return (await this.load({ id: place.path(id.slice(2)) })).id;
      },
    };
    await BUNDLERS.Rollup(place, {}, { plugins: [loading] });
    expect(outputOf(place)).toBe(SCRIPT_PRINTS);
  });

  test('a step that left no map gets no labels, rather than those of its output', async () => {
    const place = app("import './a.js';", { 'a.js': SCRIPT });
    const load = (id) => (id === place.path('a.js') ? `\n\n${SCRIPT}` : null);
    await BUNDLERS.Rollup(place, {}, { plugins: [{ name: 'shift', load }] });
    expect(outputOf(place)).toMatch(/^(?!.*\ba\.js).*<arg 1> = 1/);
  });

  test('its cache notices `strip`, and a change to the module of a printer', async () => {
    const place = app("import { log } from './log.js';\nconst a = 1;\nlog(a);", {
      'log.js': PRINTER,
    });
    const { cache } = await BUNDLERS.Rollup(place, {});
    await BUNDLERS.Rollup(place, { strip: true }, { cache });
    expect(outputOf(place)).toBe('');
    place.write({ 'log.js': 'export function log() { console.log(this?.file); }' });
    await BUNDLERS.Rollup(place, {}, { cache });
    expect(outputOf(place)).toBe('undefined\n');
  });
});

test.each([
  async function esbuild(place) {
    const watcher = await context(esbuildOptions(place, {}));
    await watcher.watch();
    return () => watcher.dispose();
  },
  function webpackWatch(place) {
    const watcher = webpack(webpackOptions(place, {})).watch({}, () => {});
    return () => promisify(watcher.close).call(watcher);
  },
])('a watching build follows edits to a call and to its printer (%#)', async (watch) => {
  const main = "import { log } from './log.js';\nconst a = 1;\nlog(a);";
  const place = app(main, { 'log.js': PRINTER });
  const stop = await watch(place);
  const output = () =>
    expect.poll(() => place.attempt([node, 'dist/out.js']).stdout, {
      timeout: 60_000,
      interval: 500,
    });
  try {
    await output().toContain('main.ts:3 ');
    place.write({ 'main.ts': `\n${place.read('main.ts')}` });
    await output().toContain('main.ts:4 ');
    place.write({ 'log.js': 'export function log() { console.log(this?.file); }' });
    await output().toBe('undefined\n');
  } finally {
    await stop();
  }
});
