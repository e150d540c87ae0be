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

test.each([
  ['drops one', 'const log = (first, second) => print(second);', 'b = 2'],
  ['passes the rest', "const log = (first, ...rest) => print('at', ...rest);", "'at' / b = 2"],
  ['passes its arguments', 'function log() { print.apply(null, arguments); }', 'a = 1 / b = 2'],
  ['has a second name', 'const inner = (first) => print(first), log = inner;', 'a = 1'],
  [
    'computes one',
    'const log = (first, second) => print(first * 7, second);',
    '<arg 1> = 7 / b = 2',
  ],
  ['assigns one', 'const log = (first) => { first++; print(first); };', '<arg 1> = 2'],
  [
    'reorders the rest',
    'const log = (...all) => { all.reverse(); print(...all); };',
    '<arg 1> = 2 / <arg 2> = 1',
  ],
  ['is bound', 'const log = function log(first) { print(first); }.bind(null, 0);', '<arg 1> = 0'],
  [
    'is bound and passes the rest',
    'const log = ((...all) => print(...all)).bind(null, 0);',
    '<arg 1> = 0 / <arg 2> = 1 / <arg 3> = 2',
  ],
])('a wrapper that %s keeps only the labels that are true', (_name, wrapper, rows) => {
  const [line] = printedBy(
    `const print = createDebug({ up: 1 }), a = 1, b = 2; ${wrapper} log(a, b);`,
  );
  expect(line.split(' / whereami')[0]).toBe(
    `debug info at main.mjs:1 / function <module> / ${rows}`,
  );
});

test('code that was typed for node -e has its labels', () => {
  const code = "const { debug } = require('whereami-ts'); const a = 5; debug(a);";
  expect(project().run([node, '-e', code]).stderr).toBe(
    'debug info at [eval]:1\nfunction <module>\na = 5\n',
  );
});
