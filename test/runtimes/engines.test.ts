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

describe.each([
  ['Bun', [bun]],
  ['Deno', deno],
])('%s has no inspector', (name, command) => {
  test('so the helpers refuse, debug gives the reason, and signatures are the runtime text', () => {
    const code = `import * as w from 'whereami-ts';
      function f(a: number, b = 2) {
        debug.args();
        for (const ask of [w.locals, w.currentFunction, () => w.subclasses(Date)]) {
          try { ask(); } catch (error) { console.error(error.code); }
        }
      }
      f(1);
      console.error(w.signature(f).origin, String(w.signature(f)), w.signature(Math.max).native);
      console.error(w.wraps(() => {}, async function* () {}).constructor.name);`;
    expect(run(command, code)).toEqual([
      expect.stringContaining(
        `function f / whereami: unknown here, because ${name} has no in-process inspector`,
      ),
      ...Array(3).fill('UNSUPPORTED_RUNTIME'),
      'runtime (a, b = 2) true',
      'AsyncGeneratorFunction',
    ]);
  });
});

test('Bun never takes a dropped frame for the caller', () => {
  const code = `import { argNames, FUNC } from 'whereami-ts';
    function inner(x) { console.error(String(argNames()), FUNC(1)); }
    function tail(y) { return inner(y + 1); }
    const a = 1, name = () => FUNC();
    tail(a);
    console.error(name());`;
  expect(run([bun], code)).toEqual(['undefined <unknown>', '<unknown>']);
});

test.each(nodes)('%s leaves out a variable whose declaration has not run', (_name, node) => {
  const code =
    'function f(a: number) { debug.locals(); const late = 1; return () => late; }\nf(1);';
  expect(run([node, '--no-warnings'], code)).toEqual([
    'debug info at main.mts:2 / function f / a = 1',
  ]);
});

test.each([
  ['Bun', [bun]],
  ['Deno', deno],
])('%s patches, and describes classes', (_name, command) => {
  const code = `import { ancestors, members, withSignature } from 'whereami-ts';
    import { patch } from 'whereami-ts/patch';
    class A { say() { return 'a'; } }
    class B extends A { override say() { return 'b'; } }
    const undo = patch(A.prototype, 'say', () => () => 'patched', { subclasses: [B] });
    const during = new B().say();
    undo.restore();
    console.error([during, new B().say(), ancestors(B).length, members(B)[0].name, withSignature((x) => x, '(x = 1)')()].join());`;
  expect(run(command, code)).toEqual(['patched,b,2,say,1']);
});
