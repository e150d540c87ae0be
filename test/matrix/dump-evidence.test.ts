// Measures both errors of matching frames to maps, on real traces of real builds: wrong frames that
// pass without a warning, and true frames that get one.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { minifySync } from '@swc/core';
import { buildSync } from 'esbuild';
import { minify_sync } from 'terser';
import { afterAll, expect, test } from 'vitest';
import { symbolicate } from '../../src/entries/dump.ts';

const PRELUDE = `Error.stackTraceLimit = 8;
const spy = (value) => { console.log(new Error('spy').stack); return value; };
const attempt = (run) => { try { run(); } catch (error) { console.log(error.stack ?? ''); } };
const trap = (value) => new Proxy(value, { get: (target, key) => spy(target)[key] });
const BAD = [undefined, null, 1, 'x', '1.2.3', [null], { a: null }, Symbol.iterator];
const misuse = (library) => {
  for (const name of Object.keys(library).sort())
    for (const value of BAD) attempt(() => library[name](value, value));
};
`;

/** Each prints stacks from callbacks, from property reads, and from the errors of wrong arguments. */
const PROGRAMS = {
  zod: `import { z } from './library/index.js';
    const leaf = z.string().refine(spy);
    z.object({ a: z.array(leaf), b: z.union([z.number(), leaf.optional()]) }).parse(trap({ a: ['x'], b: 'x' }));
    z.tuple([leaf.transform(spy), z.record(z.lazy(() => leaf.nullable()))]).parse(['x', { a: 'x' }]);
    z.map(leaf, z.set(leaf.catch('y'))).parse(new Map([['k', new Set(['v'])]]));
    for (const make of [z.array, z.optional, z.object, z.union, z.tuple, z.record, z.set, z.lazy, z.enum, z.nativeEnum, z.promise])
      for (const value of BAD) for (const input of BAD) attempt(() => make(value).parse(input));`,
  semver: `import semver from './library/index.js';
    misuse(semver);
    for (const name of ['satisfies', 'gtr', 'subset', 'intersects', 'minVersion', 'coerce'])
      attempt(() => semver[name]('1.2.3', '^1.0.0 || 2.x', trap({ loose: true })));`,
};
const LIBRARIES = { zod: 'node_modules/zod/v3', semver: 'node_modules/semver' };

const MINIFIERS = {
  esbuild: (bundle) => bundle(true),
  terser: (bundle) => {
    const { code, map } = bundle(false);
    return minify_sync(code, { module: true, sourceMap: { content: map } });
  },
  swc: (bundle) => {
    const { code, map } = bundle(false);
    return minifySync(code, {
      module: true,
      compress: true,
      mangle: true,
      sourceMap: { content: map },
    });
  },
};

const home = realpathSync(mkdtempSync(join(tmpdir(), 'whereami-evidence-')));
afterAll(() => rmSync(home, { recursive: true, force: true }));

/** An `edited` build is the next release: one early module has gained a statement. */
function build(program, minifier, edited) {
  const folder = join(home, `${program}-${minifier}-${edited}`);
  cpSync(LIBRARIES[program], join(folder, 'library'), {
    recursive: true,
    filter: (file) => !/\.(c?ts|cjs)$|tests/.test(file),
  });
  writeFileSync(join(folder, 'main.js'), PRELUDE + PROGRAMS[program]);
  if (edited) {
    const file = join(folder, 'library', program === 'zod' ? 'errors.js' : 'internal/debug.js');
    writeFileSync(file, `${readFileSync(file, 'utf8')}\nglobalThis.release = "${minifier}";\n`);
  }
  const { code, map } = MINIFIERS[minifier]((minify) => {
    const [map, code] = buildSync({
      entryPoints: [join(folder, 'main.js')],
      outfile: join(folder, 'dist/app.js'),
      bundle: true,
      minify,
      sourcemap: 'external',
      write: false,
    }).outputFiles;
    return { code: code.text, map: map.text };
  });
  for (const name of ['dist', 'maps']) {
    mkdirSync(join(folder, name));
    writeFileSync(join(folder, name, 'app.js.map'), map);
  }
  const script = join(folder, 'dist/app.js');
  writeFileSync(script, code);
  const stacks = execFileSync(process.execPath, [script], { encoding: 'utf8', maxBuffer: 1e8 })
    .replaceAll(script, 'https://x.test/assets/app.js')
    .split(/^(?=\S)/m)
    .map((stack) =>
      stack
        .split('\n')
        .filter((line) => /^ +at /.test(line))
        .join('\n'),
    );
  const log = [...new Set(stacks)].map((frames) => `Error: x\n${frames}\n`).join('');
  return { program, minifier, folder, log };
}

async function framesOf({ log }, { folder }, maps) {
  const traces = await symbolicate(log, { maps: join(folder, maps) });
  return traces
    .flatMap(({ frames }) => frames)
    .filter(({ generated }) => /app\.js/.test(generated.file));
}

const passes = ({ original, warning }) => original !== null && warning === undefined;
const placeOf = ({ original }) =>
  original && `${original.file.replace(/.*library/, '')}:${original.line}`;

const builds = Object.keys(PROGRAMS).flatMap((program) =>
  Object.keys(MINIFIERS).map((minifier) => ({
    ...build(program, minifier, false),
    next: build(program, minifier, true),
  })),
);

test.each([
  ['with the script at hand', 'dist'],
  ['with the map alone', 'maps'],
])('%s', async (name, maps) => {
  const errors = { true: [], stale: [], foreign: [] };
  for (const ours of builds) {
    const truth = await framesOf(ours, ours, maps);
    // A frame in a bundler's own helper has no mapping, and so no original that could be right.
    const mappable = truth.filter(({ reason }) => !reason?.includes('not in its source map'));
    errors.true.push(...mappable.map((frame) => !passes(frame)));
    // A frame from before the edit still maps to its own line, and is no error.
    const stale = await framesOf(ours, ours.next, maps);
    errors.stale.push(
      ...stale.flatMap((frame, index) =>
        placeOf(frame) === placeOf(truth[index]) ? [] : passes(frame),
      ),
    );
    for (const other of builds.filter(({ program }) => program !== ours.program))
      errors.foreign.push(...(await framesOf(other, ours, maps)).map(passes));
  }
  const percent = (kind) => (100 * errors[kind].filter(Boolean).length) / errors[kind].length;
  const figure = (kind) => `${percent(kind).toFixed(2)}% of ${errors[kind].length} ${kind} frames`;
  console.log(
    `${name}: ${figure('true')} are doubted; ${figure('stale')} and ${figure('foreign')} pass`,
  );
  for (const kind of Object.keys(errors)) expect(errors[kind].length).toBeGreaterThan(1000);
  expect(percent('true')).toBeLessThan(1);
  expect(percent('stale')).toBeLessThan(2);
  expect(percent('foreign')).toBeLessThan(2);
});
