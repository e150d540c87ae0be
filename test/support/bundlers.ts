// Each builds main.ts of a project into dist/out.js: minified, for a browser, with the plugin.
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { build as esbuild, transform } from 'esbuild';
import { rollup } from 'rollup';
import { minify } from 'terser';
import { build as vite } from 'vite';
import { expect } from 'vitest';
import webpack from 'webpack';
import plugin from 'whereami-ts/plugin';

const require = createRequire(import.meta.url);

export const BUNDLERS = {
  esbuild: (place, options, more = {}) =>
    esbuild({
      absWorkingDir: place.folder,
      entryPoints: ['main.ts'],
      outfile: 'dist/out.js',
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      plugins: [plugin.esbuild(options)],
      ...more,
    }),
  Vite: (place, options) =>
    vite({
      root: place.folder,
      configFile: false,
      logLevel: 'error',
      plugins: [plugin.vite(options)],
      build: {
        rollupOptions: { input: place.path('main.ts'), output: { entryFileNames: 'out.js' } },
      },
    }),
  async Rollup(place, options) {
    const types = {
      name: 'types',
      transform: (code, id) =>
        /\.tsx?$/.test(id)
          ? transform(code, { loader: id.split('.').at(-1), target: 'es2022' }).then(
              (result) => result.code,
            )
          : null,
    };
    // Rollup's only notion of a project is the working directory.
    const before = process.cwd();
    process.chdir(place.folder);
    const ours = plugin.rollup(options);
    process.chdir(before);
    const built = await rollup({
      input: place.path('main.ts'),
      plugins: [ours, nodeResolve({ browser: true }), types],
      onwarn() {},
    });
    place.write({
      'dist/out.js': (await minify((await built.generate({})).output[0].code, { module: true }))
        .code,
    });
  },
  async webpack(place, options) {
    const rules = [
      { test: /\.tsx?$/, loader: require.resolve('esbuild-loader'), options: { target: 'es2022' } },
    ];
    const statistics = await promisify(webpack)({
      context: place.folder,
      entry: './main.ts',
      mode: 'production',
      module: { rules },
      plugins: [plugin.webpack(options)],
      output: { path: place.path('dist'), filename: 'out.js' },
    });
    expect(statistics.toJson().errors).toEqual([]);
  },
};
