// Each builds main.ts of a project into dist/out.js: minified, for a browser, with the plugin.
// `options` are the plugin's, or `null` for a build without it. `more` holds options of the bundler's
// own, whose `plugins` come after ours, and `sourcemap: true` writes dist/out.js.map under any of them.
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { build as esbuild, transform } from 'esbuild';
import { rollup } from 'rollup';
import { build as vite } from 'vite';
import { expect } from 'vitest';
import webpack from 'webpack';
import plugin from 'whereami-ts/plugin';

const require = createRequire(import.meta.url);

const ours = (bundler, options) => (options === null ? [] : [plugin[bundler](options)]);

export const esbuildOptions = (place, options, { plugins = [], ...more } = {}) => ({
  absWorkingDir: place.folder,
  entryPoints: ['main.ts'],
  outfile: 'dist/out.js',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  plugins: [...ours('esbuild', options), ...plugins],
  ...more,
});

export function webpackOptions(place, options, { sourcemap, rules = [], ...more } = {}) {
  const loader = require.resolve('esbuild-loader');
  return {
    context: place.folder,
    entry: './main.ts',
    mode: 'production',
    devtool: sourcemap ? 'source-map' : false,
    module: { rules: [{ test: /\.tsx?$/, loader, options: { target: 'es2022' } }, ...rules] },
    output: { path: place.path('dist'), filename: 'out.js' },
    ...more,
    plugins: [...ours('webpack', options), ...(more.plugins ?? [])],
  };
}

export const BUNDLERS = {
  esbuild: (place, options, more) => esbuild(esbuildOptions(place, options, more)),
  Vite: (place, options, { plugins = [], sourcemap, ...more } = {}) =>
    vite({
      root: place.folder,
      configFile: false,
      logLevel: 'error',
      plugins: [...ours('vite', options), ...plugins],
      build: {
        sourcemap,
        rollupOptions: { input: place.path('main.ts'), output: { entryFileNames: 'out.js' } },
      },
      ...more,
    }),
  async Rollup(place, options, { plugins = [], sourcemap = false, ...more } = {}) {
    const compile = (code, loader, rest) =>
      transform(code, { loader, target: 'es2022', sourcemap, ...rest }).then((result) => ({
        code: result.code,
        map: result.map || null,
      }));
    const compiler = {
      name: 'compiler',
      transform: (code, id) => (/\.tsx?$/.test(id) ? compile(code, id.split('.').at(-1)) : null),
      renderChunk: (code) => compile(code, 'js', { minify: true, format: 'esm' }),
    };
    // Rollup's only notion of a project is the working directory.
    const before = process.cwd();
    process.chdir(place.folder);
    const first = ours('rollup', options);
    process.chdir(before);
    const built = await rollup({
      input: place.path('main.ts'),
      plugins: [...first, ...plugins, nodeResolve({ browser: true }), compiler],
      onwarn() {},
      ...more,
    });
    await built.write({ file: place.path('dist/out.js'), sourcemap });
    return built;
  },
  async webpack(place, options, more) {
    const statistics = await promisify(webpack)(webpackOptions(place, options, more));
    expect(statistics.toJson().errors).toEqual([]);
  },
};
