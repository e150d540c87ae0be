import { expect, test } from 'vitest';
import { IMPORT, printed, printedBy, project, tool } from '../support/project.ts';

const RIGHT = 'debug info at main.mjs:1 / function <module> / a = 1';

const HOSTILE = [
  ["another tool's hook", 'Error.prepareStackTrace = () => 42;'],
  ['a hook that throws', "Error.prepareStackTrace = () => { throw new Error('no'); };"],
  ['no hook', 'delete Error.prepareStackTrace;'],
  [
    'a guarded hook',
    "Object.defineProperty(Error, 'prepareStackTrace', { get() {}, set() { process.exit(3); } });",
  ],
  ['a limit of 0', 'Error.stackTraceLimit = 0;'],
  ['no limit', 'delete Error.stackTraceLimit;'],
  ['a frozen Error', 'Error.stackTraceLimit = 0; Object.freeze(Error);'],
];

test.each(HOSTILE)('with %s the labels are right and Error stays as it was', (_name, setUp) => {
  const code = `import assert from 'node:assert'; ${setUp} const a = 1, before = Object.getOwnPropertyDescriptors(Error); debug(a); assert.deepStrictEqual(Object.getOwnPropertyDescriptors(Error), before);`;
  expect(printedBy(code)).toEqual([RIGHT]);
  const place = project({ 'main.mts': `${IMPORT}\n${code}` });
  expect(printed(place, [tool('tsx'), 'main.mts'])).toEqual([RIGHT.replace('mjs:1', 'mts:2')]);
});

test('under --frozen-intrinsics', () => {
  expect(printedBy('const a = 1; debug(a);', ['--frozen-intrinsics', '--no-warnings'])).toEqual([
    RIGHT,
  ]);
});

test.each([
  ['mjs', process.execPath],
  ['mts', tool('tsx')],
])('while a stack is being formatted (.%s)', (extension, runner) => {
  const code = `${IMPORT}\nconst a = 1;\nclass Odd extends Error {\n  get message() { debug(a); return 'odd'; }\n}\nif (!new Odd().stack.includes('odd')) process.exit(3);`;
  expect(printed(project({ [`main.${extension}`]: code }), [runner, `main.${extension}`])).toEqual([
    `debug info at main.${extension}:4 / function Odd.message / a = 1`,
  ]);
});

test('a nearly full call stack spoils no later call', () => {
  const lines = printedBy(
    'const a = 1; function show() { debug(a); } let left = 300; function dive() { try { dive(); } catch (error) { if (left-- > 0) { show(); throw error; } } } dive(); show();',
  );
  expect(lines.at(-1)).toBe('debug info at main.mjs:1 / function show / a = 1');
});

test('importing touches nothing global, and loads no parser', () => {
  const code = `const state = () => JSON.stringify([globalThis, Error, Function.prototype, Object.prototype].map((each) => Reflect.ownKeys(each).map(String)).concat([process.eventNames().map(String), String(Error.prepareStackTrace), Error.stackTraceLimit]));
    const before = state();
    require('whereami-ts');
    console.log(state() === before, Object.keys(require.cache).some((file) => /parser|chalk/.test(file)));`;
  expect(project({ 'main.cjs': code }).run([process.execPath, 'main.cjs']).stdout).toBe(
    'true false\n',
  );
});

test('asking the inspector leaves block coverage whole', () => {
  const place = project({
    'main.mts': `${IMPORT}\nError.prepareStackTrace = () => 42;\nfunction pick(a) { if (a) { debug(a); } else { return 0; } }\npick(1);`,
  });
  place.run([process.execPath, '--import', 'tsx', 'main.mts'], {
    env: { NODE_V8_COVERAGE: 'coverage' },
  });
  const report = place.readMatching('coverage', /-0\.json$/);
  expect(report).toMatch(
    /"functionName":"pick","ranges":\[[^\]]*"count":0[^\]]*\],"isBlockCoverage":true/,
  );
});
