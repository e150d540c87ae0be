import { describe, expect, test } from 'vitest';
import { IMPORT, printed, project } from '../support/project.ts';
import { bun, deno, nodes } from './binaries.ts';

const run = (command, code, files = {}) =>
  printed(project({ 'main.mts': `${IMPORT}\n${code}`, ...files }), [...command, 'main.mts']);

test('Bun never lends a dropped frame the labels of the one below', () => {
  const files = { 'tail.ts': `${IMPORT} export const debug2 = (x) => debug(x + 1);` };
  const code =
    "import { debug2 } from './tail.ts';\nconst a = 1;\nfunction f(x) { return debug(x + 1); }\nf(a);\ndebug2(a);";
  const unknown = 'debug info at <unknown> / function <unknown> / <arg 1> = 2';
  expect(run([bun], code, files)).toEqual([
    expect.stringContaining(`${unknown} / whereami: unknown here, because Bun drops`),
    unknown,
  ]);
});

describe.each([
  ...nodes.map(([name, node]) => [name, [node, '--no-warnings']]),
  ['Bun', [bun]],
  ['Deno', deno],
])('%s', (_name, command) => {
  test('gives no label to a callback', () => {
    expect(run(command, 'const x = 7;\nArray.from([x], debug);')).toEqual([
      expect.stringContaining('<arg 1> = 7 / <arg 2> = 0'),
    ]);
  });

  test('gives no label from an edited file', () => {
    const code =
      "import fs from 'node:fs';\nconst a: number = 1, b = 2;\nfs.writeFileSync('main.mts', fs.readFileSync('main.mts', 'utf8').replace(/^debug.a/m, 'debug(b'));\ndebug(a);";
    expect(run(command, code)).toEqual([expect.stringMatching(/<arg 1> = 1.*has changed/)]);
  });

  test('runs no getter, hides keys and escapes controls', () => {
    const code = `const get = () => process.exit(3);
      class Lazy extends Error { get message() { return get(); } }
      const v = { secret: 1, get href() { return get(); }, get [Symbol.toStringTag]() { return get(); }, error: Object.assign(new Error('\\x1b'), { secret: 2 }), lazy: new Lazy() };
      createDebug({ redact: ['secret'] })(v);`;
    expect(run(command, code)).toEqual([
      expect.stringMatching(
        /v = \{ secret: \[redacted\], href: \[Getter\].*\\x1B.* at .*secret: \[redacted\]/,
      ),
    ]);
  });

  test('prints with a frozen Error and while a stack is formatted', () => {
    const code =
      'const a = 1;\nError.prepareStackTrace = () => { debug(a); return ""; };\nglobalThis.kept = new Error().stack;\ndelete Error.prepareStackTrace;\nObject.freeze(Error);\ndebug(a);';
    const lines = run(command, code);
    expect(lines).toEqual([
      expect.stringMatching(/ (a|<arg 1>) = 1/),
      expect.stringMatching(/ (a|<arg 1>) = 1/),
    ]);
  });
});
