// A call that can't be labelled for a while gets its labels as soon as the cause is gone.
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { printed, project, tool } from '../support/project.ts';
import { node } from '../support/runners.ts';

const HEAD = `const fs = require('node:fs'); const { debug, traced } = require('whereami-ts');
function show(count) { debug(count); }`;

function builtProject(code, options) {
  const place = project({ 'main.js': `${HEAD}\n${code}` });
  buildSync({
    absWorkingDir: place.folder,
    entryPoints: ['main.js'],
    outfile: 'out.cjs',
    format: 'cjs',
    minify: true,
    sourcemap: true,
    ...options,
  });
  return place;
}

const isLabelled = (line) => / count = \d$/.test(line);
const labelsOf = (lines) => lines.filter((line) => line.startsWith('debug info')).map(isLabelled);

const hidden = (file) => [`fs.renameSync('${file}', 'away');`, `fs.renameSync('away', '${file}');`];

test.each([
  ['a missing map', ...hidden('out.cjs.map')],
  ['a missing source', ...hidden('main.js')],
  [
    'a half-written map',
    "const map = fs.readFileSync('out.cjs.map'); fs.writeFileSync('out.cjs.map', map.subarray(0, 20));",
    "fs.writeFileSync('out.cjs.map', map);",
  ],
])('%s', (_name, cause, cure) => {
  const place = builtProject(`${cause} show(1); show(2); ${cure} show(3);`, {
    sourcesContent: false,
  });
  expect(labelsOf(printed(place, [node, 'out.cjs']))).toEqual([false, false, true]);
});

test.skipIf(process.platform === 'win32')('too many open files', () => {
  const place = builtProject(`const open = [];
    try { for (;;) open.push(fs.openSync('main.js')); } catch {}
    show(1); open.forEach((descriptor) => fs.closeSync(descriptor)); show(2);`);
  const lines = printed(place, ['bash', '-c', 'ulimit -n 200; exec "$0" out.cjs', node]);
  expect(labelsOf(lines)).toEqual([false, true]);
});

test('a site that has failed many times is still looked at now and then', () => {
  const [cause, cure] = hidden('out.cjs.map');
  const code = `${cause} for (let n = 0; n < 2000; n++) show(1); ${cure} setTimeout(show, 50, 2);`;
  expect(labelsOf(printed(builtProject(code), [node, 'out.cjs'])).slice(-2)).toEqual([false, true]);
});

test("a traced function's names and its caller's place", () => {
  const [cause, cure] = hidden('out.cjs.map');
  const place = builtProject(`const price = traced((item) => item);
    function buy() { price(1); }
    ${cause} buy(); ${cure} buy();`);
  const calls = printed(place, [node, 'out.cjs']).filter((line) => line.startsWith('→'));
  expect(calls[0]).not.toContain('item');
  expect(calls[1]).toBe('→ price(item = 1) at main.js:4');
});

test.each([
  ['a built file', [node, 'out.cjs']],
  ['a file that a runner compiles', [tool('tsx'), 'main.ts']],
])('a full stack, in %s', (_name, command) => {
  // The call is tried at every hundredth depth on the way back from an overflow.
  const code = `function dive(depth) { try { dive(depth + 1); } catch {} if (depth % 100 === 0) try { show(1); } catch {} }
    show.length || debug(); dive(1); show(2);`;
  const place = builtProject(code).write({ 'main.ts': `${HEAD}\n${code}`, 'package.json': {} });
  const lines = printed(place, command);
  expect(lines.at(-1)).toMatch(/ count = 2$/);
  expect(lines.join('\n')).not.toContain('Warning');
});
