import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { cleanEnvironment } from '../support/project.ts';
import { shop, SOURCE } from '../support/shop.ts';

const place = shop();
const trace = (message, at = place.at[0]) => `Error: ${message}\n    at dist/app.js:${at}\n`;

test('shows the source of each frame, and folds the rest', () => {
  const input = `${trace('boom')}    at Array.map (<anonymous>)\n    at f (/srv/node_modules/a/b.js:1:1)\n    at v (vendor.js:1:3)\nCaused by: ${trace('inner', place.at[1])}`;
  expect(place.whereami(['--context', '0'], input).stdout).toBe(`Error: boom
  at weigh (src/parcel.ts:2:24)
    > 2 |   if (grams < 0) throw new RangeError('negative weight'); // throws
        |                        ^
  … 2 runtime and library frames (--all shows them)
  at v (vendor.js:1:3)
    not mapped: no source map was found for it; pass its folder with --maps, or its sources with --root
  caused by: Error: inner
    at Parcel.add (src/parcel.ts:6:5)
      > 6 |     weigh(grams); // calls
          |     ^
`);
  expect(place.whereami(['--all'], input).stdout).toContain(
    '  at Array.map\n  at f (/srv/node_modules/a/b.js:1:1)\n',
  );
});

test('takes a place as its argument', () => {
  expect(place.whereami([`dist/app.js:${place.at[1]}`]).stdout).toContain(
    'at Parcel.add (src/parcel.ts:6:5)',
  );
});

test('--group counts crashes by their frames, most frequent first', () => {
  const input =
    trace('rare', place.at[1]) +
    trace('id 1') +
    trace('id 2').replace('dist/', place.path('dist/'));
  expect(place.traces(input, ['--group']).map(({ count, message }) => [count, message])).toEqual([
    [2, 'Error: id 1'],
    [1, 'Error: rare'],
  ]);
  expect(place.whereami(['--group'], input).stdout).toMatch(
    /^2× Error: id 1\n[^]*\n1× Error: rare\n/,
  );
});

test.each([
  [[], 'no trace here', 1, /no stack trace/],
  [['--rewrite'], 'no trace here', 1, /no stack trace/],
  [['--nope'], '', 2, /--nope.*--help/],
  [['--context', 'x'], '', 2, /--context is "x"/],
  [['--rewrite', '--json'], '', 2, /Leave out/],
  [['--maps', 'missing'], '', 2, /maps cannot be read/],
  [['--encoding', 'nope'], '', 2, /nope/],
  [['missing.log'], '', 2, /cannot read missing.log/],
  [['dist'], '', 2, /dist is a folder.*--maps dist/],
])('%j on %j exits with %i', (flags, input, status, message) => {
  expect(place.whereami(flags, input)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test.each(['dist', 'dist/app.js.map'])('%s without --maps is used as maps', (maps) => {
  place.write({ 'remote.log': trace('boom').replace('dist/', 'https://x.test/') });
  expect(place.whereami([maps, 'remote.log'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('at weigh'),
    stderr: expect.stringContaining(`--maps ${maps}`),
  });
});

test.skipIf(!existsSync('/dev/full')).each(['', '--rewrite', '--help'])(
  'a failed write of whereami %s is an error',
  (flag) => {
    const line = `${place.command.join(' ')} ${flag} > /dev/full`;
    expect(place.attempt(['sh', '-c', line], { input: trace('boom') })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^whereami: cannot write the output: ENOSPC.*\n$/),
    });
  },
);

test("--all shows a library's source", () => {
  const map = { ...JSON.parse(place.read('dist/app.js.map')), ignoreList: [0] };
  place.write({ 'lib/lib.js.map': map });
  const input = trace('boom').replace('dist/app', 'lib/lib');
  expect(place.whereami([], input).stdout).not.toContain('negative weight');
  expect(place.whereami(['--all'], input).stdout).toContain('negative weight');
});

test('--help and --version', () => {
  expect(
    place
      .whereami(['--help'])
      .stdout.split('\n')
      .every((line) => line.length <= 80),
  ).toBe(true);
  expect(place.whereami(['--version']).stdout).toBe(
    `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`,
  );
});

test('what a cut-off archive does hold is read', () => {
  const { status, stdout } = place.whereami([], gzipSync(trace('boom')).subarray(0, -8));
  expect([status, stdout]).toEqual([2, expect.stringContaining('at weigh')]);
});

test('a line past the limit passes through, and the rest is read', () => {
  const long = `${'é'.repeat(2_000_000)}\n`;
  const { stdout, stderr } = place.whereami(['--rewrite'], long + trace('boom'));
  expect(stdout === `${long}Error: boom\n    at weigh (src/parcel.ts:2:24)\n`).toBe(true);
  expect(stderr).toContain('was not searched');
  expect(place.traces(long + trace('boom'))).toHaveLength(1);
});

test.each([[[]], [['--rewrite']]])(
  '%j shows a trace while the input is still open',
  async (flags) => {
    const child = spawn(place.command[0], [...place.command.slice(1), ...flags], {
      cwd: place.folder,
      env: cleanEnvironment(),
    });
    onTestFinished(() => child.kill());
    let stdout = '';
    child.stdout.on('data', (chunk) => (stdout += chunk));
    child.stdin.write(trace('boom'));
    await expect.poll(() => stdout, { timeout: 20_000 }).toContain('at weigh');
  },
);

test('nothing from a dump or a source acts on the terminal', () => {
  const evil = shop();
  const attack = '\x1b]0;x\x9b2J\x1bc\u202e';
  const map = JSON.parse(evil.read('dist/app.js.map'));
  evil.write({
    'dist/app.js.map': {
      ...map,
      sources: [`${attack}.ts`],
      sourcesContent: [SOURCE.replace('// throws', `// ${attack}`)],
    },
  });
  for (const flags of [[], ['--json']]) {
    const { stdout } = evil.whereami(flags, `${trace(attack)}    at ${attack} (/${attack}.js:1:1)`);
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(evil.whereami(['--rewrite'], trace('boom')).stdout).not.toContain('\x1b');
});
