// Zod, minified by each tool, must give the frames of its unminified run.
import { cpSync } from 'node:fs';
import { promisify } from 'node:util';
import { minifySync } from '@swc/core';
import { buildSync } from 'esbuild';
import { rollup } from 'rollup';
import { minify_sync } from 'terser';
import { build } from 'vite';
import { expect, test } from 'vitest';
import webpack from 'webpack';
import { symbolicate } from 'whereami-ts/dump';
import { project } from '../support/project.ts';

const MAIN = `import { z } from './zod/index.js';
Error.stackTraceLimit = 100;
const spy = (value) => { console.log(new Error('spy').stack); return value; };
const leaf = z.string().refine(spy);
const schemas = [
  [z.object({ a: z.array(leaf) }), { a: ['x'] }],
  [z.union([z.number(), leaf.optional()]), 'x'],
  [z.tuple([leaf.transform(spy)]), ['x']],
  [z.record(z.lazy(() => leaf.nullable())), { a: 'x' }],
  [z.intersection(leaf.default('y'), z.string().pipe(leaf)), 'x'],
  [z.map(leaf, z.set(leaf.catch('y'))), new Map([['k', new Set(['v'])]])],
];
for (const [schema, value] of schemas) schema.parse(value);
`;

function zodProject() {
  const place = project({ 'main.js': MAIN, 'package.json': { name: 'shop', type: 'module' } });
  cpSync('node_modules/zod/v3', place.path('zod'), {
    recursive: true,
    filter: (file) => !/\.(c?ts|cjs)$|tests/.test(file),
  });
  return place;
}

async function rolled(place) {
  const { output } = await (
    await rollup({ input: place.path('main.js'), onwarn() {} })
  ).generate({ file: place.path('dist/out.js'), sourcemap: true });
  return { code: output[0].code, map: JSON.stringify(output[0].map) };
}
const written = (place, { code, map }) =>
  place.write({ 'dist/out.js': code, 'dist/out.js.map': map });

const BUILDS = {
  esbuild: (place) =>
    buildSync({
      entryPoints: [place.path('main.js')],
      outfile: place.path('dist/out.js'),
      bundle: true,
      minify: true,
      sourcemap: true,
    }),
  'Rollup and terser': async (place) => {
    const { code, map } = await rolled(place);
    written(place, minify_sync(code, { module: true, sourceMap: { content: map } }));
  },
  'Rollup, then swc with a second map': async (place) => {
    const { code, map } = await rolled(place);
    const minified = minifySync(code, {
      module: true,
      sourceMap: true,
      compress: true,
      mangle: true,
    });
    place.write({ 'dist/mid.js': code.replace('=out.js', '=mid.js'), 'dist/mid.js.map': map });
    written(place, {
      code: minified.code,
      map: { ...JSON.parse(minified.map), sources: ['mid.js'], sourcesContent: [] },
    });
  },
  Vite: (place) =>
    build({
      root: place.folder,
      configFile: false,
      logLevel: 'silent',
      build: {
        sourcemap: true,
        rollupOptions: { input: place.path('main.js'), output: { entryFileNames: 'out.js' } },
      },
    }),
  webpack: (place) =>
    promisify(webpack)({
      context: place.folder,
      entry: './main.js',
      mode: 'production',
      devtool: 'source-map',
      output: { path: place.path('dist'), filename: 'out.js' },
    }),
};

async function framesOf(place, file) {
  const traces = await symbolicate(place.run([process.execPath, file]).stdout);
  return traces.map(({ frames }) =>
    frames.filter(({ generated }) => generated.file?.startsWith('file:')),
  );
}

test.each(Object.entries(BUILDS))('%s', async (_name, make) => {
  const place = zodProject();
  await make(place);
  const [plain, minified] = [
    await framesOf(place, 'main.js'),
    await framesOf(place, 'dist/out.js'),
  ];
  const text = ({ original }) =>
    `${original.function} ${original.file.slice(place.folder.length)}:${original.line}`;
  expect(minified.flat().length).toBeGreaterThan(90);
  expect(minified.flat().filter(({ reason, warning }) => reason ?? warning)).toEqual([]);
  // A bundle adds a frame for its own wrapper function, below those of the program.
  expect(minified.map((frames, index) => frames.slice(0, plain[index].length).map(text))).toEqual(
    plain.map((frames) => frames.map(text)),
  );
  const isNamed = ({ generated, original }) =>
    generated.function && !original.function.endsWith('<anonymous>');
  expect(plain.flat().filter(isNamed).length).toBeGreaterThan(70);
  // The engine's own name for each unminified frame is the independent witness of ours.
  for (const { generated, original } of plain.flat().filter(isNamed)) {
    expect(original.function.split('.').at(-1)).toBe(
      generated.function
        .replace(/ \[as .*/, '')
        .split(/[. ]/)
        .at(-1),
    );
  }
});
