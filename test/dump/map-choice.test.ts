// Which map a frame gets, if any, and what the user is told otherwise.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { FrameMapper } from '../../src/dump/map/frame-mapper.ts';
import { renderTrace } from '../../src/dump/render/text.ts';
import { parseStack, symbolicate } from '../../src/entries/dump.ts';
import { commandWith } from '../support/containers.ts';
import { project } from '../support/project.ts';

const SOURCE = `function weigh(grams) {
  if (grams < 0) throw new RangeError('negative weight');
}
function pack(grams) {
  weigh(grams);
}
try { pack(-1); } catch (error) { console.log(error.stack); }
`;
const ID = '85314830-023f-4cf1-a267-535f4e37bb17';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'whereami-maps-')));
afterAll(() => rmSync(home, { recursive: true, force: true }));

const built = project({ 'src/app.js': SOURCE }, home);
buildSync({
  absWorkingDir: built.folder,
  entryPoints: ['src/app.js'],
  outfile: 'dist/app.js',
  bundle: true,
  minify: true,
  sourcemap: true,
});
const [script, map] = ['', '.map'].map((end) =>
  readFileSync(built.path(`dist/app.js${end}`), 'utf8'),
);
const stack = execFileSync(process.execPath, [built.path('dist/app.js')], { encoding: 'utf8' });
/** The real frames of `weigh` and `pack`, under another script name. */
const traceAt = (name) =>
  stack.split('\n').slice(1, 3).join('\n').replaceAll(built.path('dist/app.js'), name);
const REMOTE = traceAt('https://x.test/assets/app.js');

const framesOf = async (text, options) => (await symbolicate(text, options))[0].frames;
const outcomes = async (text, options) =>
  (await framesOf(text, options)).map(
    ({ original, reason, warning }) => warning ?? reason ?? `${original.function}:${original.line}`,
  );
const MAPPED = ['weigh:2', 'pack:5'];
const withId = (id, field = 'debugId') => JSON.stringify({ ...JSON.parse(map), [field]: id });
const scriptWithId = script.replace(/\/\/#.*/, `//# debugId=${ID}`);

test.each([
  ['moved away from its script', { 'dist/app.js': script, 'dist/maps/app.js.map': map }],
  ['gzipped', { 'dist/app.js': script, 'dist/app.js.map.gz': gzipSync(map) }],
  ['gzipped, alone', { 'dist/app.js.map.gz': gzipSync(map) }],
  [
    'large, so that its sources are decoded one by one',
    {
      'dist/app.js.map': JSON.stringify({
        ...JSON.parse(map),
        sources: ['../src/app.js', 'none.js', 'big.js'],
        sourcesContent: [`${SOURCE}// "é" \\`, null, '"x"\n'.repeat(300_000)],
      }),
    },
  ],
  ['in UTF-16LE', { 'dist/app.js.map': Buffer.from(`\uFEFF${map}`, 'utf16le') }],
  ['in UTF-16BE', { 'dist/app.js.map': Buffer.from(map, 'utf16le').swap16() }],
  [
    'named by its debug id, beside that of another build',
    {
      'dist/app.js': scriptWithId,
      'dist/app.js.map': withId('0'.repeat(32)),
      [`dist/${ID}-0.js.map`]: withId(ID.toUpperCase(), 'debug_id'),
    },
  ],
])('a map is found when it is %s', async (_name, files) => {
  const place = project({}, home);
  for (const [name, content] of Object.entries(files)) {
    place.write({ [name]: '' });
    writeFileSync(place.path(name), content);
  }
  const options = { maps: place.path('dist') };
  expect(await outcomes(REMOTE, options)).toEqual(MAPPED);
  expect((await framesOf(REMOTE, options))[0].original.file).toBe(place.path('src/app.js'));
});

test.each([
  [{ 'app.js': scriptWithId, 'app.js.map': withId('0'.repeat(32)) }, /another debug id/],
  [
    { 'other.js.map': map },
    /no app.js.map in .* \(1 map: other.js.map\); pass .*--fetch https:..x.test/,
  ],
  [{ 'app.js': script }, /app.js.map is missing, and there is none for app.js in .* \(0 maps\)/],
])('a reason says what was sought: %#', async (files, reason) => {
  expect((await outcomes(REMOTE, { maps: project(files, home).folder }))[0]).toMatch(reason);
});

test('the size limit is named', async () => {
  const place = project({ 'app.js': script, 'app.js.map': map }, home);
  truncateSync(place.path('app.js.map'), 300e6);
  expect((await outcomes(REMOTE, { maps: place.folder }))[0]).toContain('size limit of 256 MB');
});

test('one named map serves a script whose name is hidden or missing', async () => {
  const masked = traceAt('webkit-masked-url://hidden/');
  const maps = built.path('dist/app.js.map');
  expect(await outcomes(masked, { maps })).toEqual(MAPPED);
  expect((await outcomes(masked, { maps: built.path('dist') }))[0]).toMatch(
    /hides the script's name/,
  );
  const [{ generated }] = await framesOf(REMOTE);
  const nameless = { ...generated, file: null, column: generated.column - 1, zeroBased: true };
  expect(new FrameMapper({ maps }).resolve(nameless).original.function).toBe('weigh');
});

test('one map serves one script of a trace', async () => {
  const options = { maps: built.path('dist') };
  const other = traceAt('https://widgets.test/v3/app.js');
  const refused = expect.stringContaining('belongs to https://x.test/dist/app.js');
  const ours = traceAt('https://x.test/dist/app.js');
  const contested = expect.stringContaining('another script of this trace');
  const unfit = other.replaceAll(/at \w+/g, 'at render');
  expect(await outcomes(`${unfit}\n${ours}`, options)).toEqual([refused, refused, ...MAPPED]);
  expect(await outcomes(`${other}\n${ours}`, options)).toEqual([contested, contested, ...MAPPED]);
  expect(await outcomes(`${other}\n${REMOTE}`, options)).toEqual(Array(4).fill(contested));
});

test.each([
  ['plain text', (text) => text],
  ['a JSON string', (text) => JSON.stringify({ stack: text })],
])('--rewrite weighs the frames of a stack together, in %s', async (_name, wrap) => {
  const { rewrite } = commandWith(built.path('dist'));
  const foreign = traceAt('https://widgets.test/v3/app.js').replaceAll(/at \w+/g, 'at render');
  const between = '    at Array.map (<anonymous>)';
  const { output, notes } = await rewrite(wrap(`${foreign}\n${between}\n${REMOTE}`));
  expect(String(output).match(/widgets\.test|src\/app\.js:\d/g)).toEqual([
    'widgets.test',
    'widgets.test',
    'src/app.js:2',
    'src/app.js:5',
  ]);
  expect(notes.join()).toContain('belongs to https://x.test/assets/app.js');
});

test('--rewrite warns about a stack whose frames are at no call', async () => {
  const { rewrite } = commandWith(built.path('dist'));
  const frames = ['if(', '<0'].map(
    (code) => `    at https://x.test/app.js:1:${script.indexOf(code) + 1}`,
  );
  expect((await rewrite(REMOTE)).notes).toEqual([]);
  expect((await rewrite(frames.join('\n'))).notes.join()).toContain('another build');
});

test.each(['<?xml version="1.0"?>', '<testsuites>'])(
  '--rewrite escapes a name in XML that starts with %s',
  async (start) => {
    const frame = `    at ${built.path('dist/app.js')}:1:${script.indexOf('console') + 1}`;
    const { rewrite } = commandWith(built.path('dist'));
    const [, name] = /at <(\w+)> /.exec((await rewrite(frame)).output);
    const { output } = await rewrite(`${start}\n<failure>\n${frame}\n</failure>\n`);
    expect(String(output)).toContain(`at &#60;${name}&#62; (`);
  },
);

test('the listing marks each doubtful frame', () => {
  const [trace] = parseStack(REMOTE.replaceAll(/at \w+/g, 'at render'));
  const mapper = new FrameMapper({ maps: built.path('dist') });
  const frames = trace.frames.map(({ generated }) => generated);
  const options = { context: 0, all: false, width: 200, paint: (_role, text) => text };
  const lines = renderTrace(mapper.resolveTrace({ message: 'x', frames }), options);
  expect(lines.filter((line) => line.includes('warning:'))).toEqual([
    expect.stringContaining('another build'),
    expect.stringContaining('as above'),
  ]);
});

test('a named map file with another name gets the advice to rename it', async () => {
  const maps = project({ 'release.map': map }, home).path('release.map');
  expect((await outcomes(REMOTE, { maps }))[0]).toContain('rename that map to app.js.map');
});

test('a function name that the script lacks draws a warning', async () => {
  const renamed = REMOTE.replace(/at \w+/, 'at render');
  expect((await outcomes(renamed, { maps: built.path('dist') }))[0]).toMatch(/another build/);
});

test.each([built.path('src/app.js'), '/ci/src/app.js', 'webpack://shop/./src/app.js'])(
  'a trace that is mapped already, to %s, is not mapped again',
  async (name) => {
    const trace = `at weigh (${name}:2:24)\nat pack (${name}:5:3)`;
    expect(await outcomes(trace, { maps: built.path('dist'), root: built.folder })).toEqual(MAPPED);
    expect(await outcomes(trace, { maps: built.path('dist') })).toEqual(MAPPED);
  },
);

test("a dev server's position is mapped only with fetch", async () => {
  const inline = `data:application/json;base64,${Buffer.from(map).toString('base64')}`;
  const server = createServer((_, response) => response.end(script.replace('app.js.map', inline)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const root = project({ 'src/a.ts': SOURCE }, home).folder;
  const trace = traceAt(`${origin}/src/a.ts?t=1`);
  expect((await outcomes(trace, { root }))[0]).toContain(`--fetch ${origin}`);
  expect(await outcomes(trace, { root, fetch: origin })).toEqual(MAPPED);
});
