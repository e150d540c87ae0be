import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { minify_sync } from 'terser';
import { expect, test } from 'vitest';
import { ADD, shop, SOURCE, WEIGH } from '../support/shop.ts';

const frameOf = (place, file, flags, at = place.at[0]) =>
  place.traces(`at ${file}:${at}`, flags)[0].frames[0];
const withMap = (place, change) =>
  place.write({ 'dist/app.js.map': change(JSON.parse(place.read('dist/app.js.map'))) });

test.each([true, 'inline', 'external'])(
  'a map that is %s is found beside the script, and under --maps',
  (sourcemap) => {
    const place = shop({ sourcemap });
    const original = { ...WEIGH, file: place.path('src/parcel.ts') };
    expect(place.traces(place.crash, [])[0].frames.slice(0, 2)).toMatchObject([
      { original },
      { original: ADD },
    ]);
    expect(frameOf(place, 'https://x.test/assets/app.js', ['--maps', '.'])).toEqual({
      generated: expect.anything(),
      original: { ...original, column: 24 },
    });
  },
);

test('the longest matching end wins, and a tie is reported', () => {
  const place = shop();
  place.write({ 'other/app.js.map': { version: 3, sources: ['wrong.ts'], mappings: 'AAAA' } });
  const flags = ['--maps', 'dist', '--maps', 'other', '--maps', 'dist/app.js.map'];
  expect(frameOf(place, 'D:\\srv\\dist\\app.js', flags).original).toMatchObject(WEIGH);
  expect(frameOf(place, '/srv/app.js', flags)).toMatchObject({
    original: null,
    reason: expect.stringMatching(/dist.app.js.map, other.app.js.map/),
  });
  expect(frameOf(place, '/srv/node_modules/lib/app.js', ['--maps', 'dist']).original).toBeNull();
});

test('an index map, and a map saved under another name', () => {
  const place = shop();
  withMap(place, (map) => ({
    version: 3,
    file: 'app.js',
    sections: [{ offset: { line: 0, column: 0 }, map }],
  }));
  renameSync(place.path('dist/app.js.map'), place.path('dist/download.json'));
  expect(frameOf(place, '/srv/app.js', ['--maps', 'dist/download.json']).original).toMatchObject(
    WEIGH,
  );
});

test('a chain of maps', () => {
  const place = shop({ minify: false });
  const { code, map } = minify_sync(
    { 'app.js': place.read('dist/app.js') },
    { compress: false, sourceMap: { url: 'min.js.map' } },
  );
  place.write({ 'dist/min.js': code, 'dist/min.js.map': map });
  expect(
    place.traces(place.attempt([process.execPath, 'dist/min.js']).stderr, [])[0].frames.slice(0, 2),
  ).toMatchObject([{ original: WEIGH }, { original: ADD }]);
});

test('--root finds sources that the map lacks, and those of a trace that is mapped already', () => {
  const place = shop({ sourcesContent: false });
  renameSync(place.path('src'), place.path('moved'));
  place.write({ 'checkout/src/parcel.ts': SOURCE });
  expect(frameOf(place, 'dist/app.js', [])).toMatchObject({
    original: { line: WEIGH.line, function: null },
    reason: expect.stringContaining('--root'),
  });
  const original = { ...WEIGH, file: place.path('checkout/src/parcel.ts') };
  expect(frameOf(place, 'dist/app.js', ['--root', 'checkout']).original).toMatchObject(original);
  expect(
    frameOf(place, 'C:\\ci\\src\\parcel.ts', ['--root', 'checkout'], '2:24').original,
  ).toMatchObject(original);
});

test.each([
  [
    'no map',
    (place) => rmSync(place.path('dist/app.js.map')),
    undefined,
    /app.js.map is missing.*--maps/,
  ],
  [
    'a broken map',
    (place) => place.write({ 'dist/app.js.map': '<html>' }),
    undefined,
    /not valid JSON.*--maps/,
  ],
  ['a line outside the map', () => {}, '57:9', /not in its source map.*another build/],
  ['a column outside the map', () => {}, '1:9000', /not in its source map/],
  ['no column', () => {}, '1', /no column/],
])('%s gives a reason and a remedy', (_name, damage, at, reason) => {
  const place = shop();
  damage(place);
  expect(frameOf(place, 'dist/app.js', [], at)).toMatchObject({
    original: null,
    reason: expect.stringMatching(reason),
  });
});

test("another build's map gets a warning, with the script at hand and without", () => {
  const place = shop();
  const shifted = shop({ banner: { js: '' }, format: 'cjs' });
  place.write({ 'dist/app.js.map': shifted.read('dist/app.js.map') });
  const isDoubted = ({ original, warning }) => original === null || /another build/.test(warning);
  expect(place.traces(place.crash, [])[0].frames.slice(0, 2).every(isDoubted)).toBe(true);
  rmSync(place.path('dist/app.js'));
  expect(place.traces(place.crash, [])[0].frames.slice(0, 3).some(isDoubted)).toBe(true);
});

test('a dump or a map cannot make it read just any file, or wait on a pipe', () => {
  const place = shop({ sourcesContent: false });
  place.write({ '.env': 'KEY=secret\nKEY=secret\n' });
  symlinkSync('.env', place.path('link.js'));
  execFileSync('mkfifo', [place.path('pipe.js'), place.path('pipe.js.map')]);
  const names = ['.env', 'link.js', 'pipe.js'].map((name) => place.path(name));
  for (const name of names) {
    withMap(place, (map) => ({ ...map, sources: [name] }));
    const { stdout, status } = place.whereami(
      ['--root', '.'],
      `Error\n at a (${name}:1:1)\n at n (dist/app.js:${place.at[0]})`,
      { timeout: 20_000 },
    );
    expect([status, stdout.includes('secret')]).toEqual([0, false]);
  }
});
