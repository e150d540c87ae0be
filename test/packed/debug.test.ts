import { describe, expect, test } from 'vitest';
import { IMPORT, printedBy, project } from '../support/project.ts';

const node = process.execPath;

describe('the environment', () => {
  const run = (env, before = '') =>
    project({ 'main.mjs': `${IMPORT} ${before} const a = 'x'; console.log(debug(a));` }).run(
      [node, 'main.mjs'],
      { env },
    );

  test('switches printing off, unless the code switches it on', () => {
    expect(run({ WHEREAMI: 'off' })).toMatchObject({ stderr: '', stdout: 'x\n' });
    expect(run({ WHEREAMI: 'off' }, 'configure({ enabled: true });').stderr).toContain("a = 'x'");
  });

  test('has a wrong layout reported, not thrown', () => {
    expect(run({ WHEREAMI_LAYOUT: 'tree' }).stderr).toMatch(
      /a = 'x'\nwhereami: WHEREAMI_LAYOUT is "tree"/,
    );
  });

  test('gives colour to a pipe only when forced, and never to JSON', () => {
    expect(run({}).stderr).not.toContain('\x1b');
    expect(run({ FORCE_COLOR: '1' }).stderr).toContain("\x1b[32m'x'\x1b[39m");
    expect(run({ FORCE_COLOR: '1', WHEREAMI_LAYOUT: 'json' }).stderr).not.toContain('\x1b');
  });

  test.skipIf(process.platform !== 'linux')('gives colour to a terminal, unless NO_COLOR', () => {
    const place = project({ 'main.mjs': `${IMPORT} debug(1);` });
    const onTerminal = (env) =>
      place.run(['script', '-qec', `'${node}' main.mjs`, '/dev/null'], {
        env: { TERM: 'xterm', ...env },
      }).stdout;
    expect(onTerminal({})).toContain('\x1b[33m1');
    expect(onTerminal({ NO_COLOR: '1' })).toBe(
      'debug info at main.mjs:1\r\nfunction <module>\r\n1\r\n',
    );
  });
});

test('the path is absolute outside the working directory', () => {
  const place = project({
    'main.mjs': `${IMPORT} process.chdir('sub'); debug();`,
    'sub/empty': '',
  });
  expect(place.run([node, 'main.mjs']).stderr).toContain(`at ${place.path('main.mjs')}:1\n`);
});

test('an output that throws, or prints, loses nothing and ends', () => {
  expect(
    printedBy("const a = 1; createDebug({ output() { throw new Error('full'); } })(a);"),
  ).toEqual([
    'debug info at main.mjs:1 / function <module> / a = 1',
    'whereami: output threw: full',
  ]);
  expect(printedBy('configure({ output(text) { debug(text.length > 0); } }); debug();')).toEqual([
    'debug info at main.mjs:1 / function output / text.length > 0 = true',
  ]);
});

test('an async output that rejects does not end the program', () => {
  expect(printedBy("createDebug({ async output() { throw new Error('full'); } })(1);")).toEqual([
    'debug info at main.mjs:1 / function <module> / 1',
    'whereami: output threw: full',
  ]);
});

test("a spy on fs doesn't see the reads and writes", () => {
  const code =
    "import fs from 'node:fs'; debug(); fs.statSync = fs.readFileSync = fs.writeSync = () => process.exit(3); const a = 1; debug(a);";
  expect(printedBy(code).at(-1)).toContain('a = 1');
});

test('code that was typed for node -e has its labels', () => {
  const code = "const { debug } = require('whereami-ts'); const a = 5; debug(a);";
  expect(project().run([node, '-e', code]).stderr).toBe(
    'debug info at [eval]:1\nfunction <module>\na = 5\n',
  );
});
