import { expect, test } from 'vitest';
import { built, LIBRARY, libraryProject } from '../support/register.ts';
import { node, withType } from '../support/runners.ts';

const REGISTER = ['-r', 'whereami-ts/register'];
const inBothOrders = (flags) => [
  [...flags, ...REGISTER],
  [...REGISTER, ...flags],
];
const output = (place, flags = REGISTER, main = 'main.js') => place.run([node, flags, main]).stdout;

/** A build in two steps, of which other mappers follow only the last. */
function chain() {
  const first = built('mid.js', LIBRARY, 'lib.ts');
  return { ...first, ...built('out.js', first['mid.js'], 'mid.js', { minify: true }) };
}

test.each(
  ['@swc-node/register', 'ts-node/register/transpile-only', 'tsx/cjs'].flatMap((runner) =>
    inBothOrders(['-r', runner]),
  ),
)('%s %s %s %s maps built and compiled code, each once', (...flags) => {
  const place = libraryProject({
    ...chain(),
    // Loading lib.ts gives the runner a map for the very file that out.js is mapped to.
    'main.ts': `type A = 1;\n\nrequire('./lib.ts');\ntype B = 2;\nconsole.log(require('./out.js').fail());`,
  });
  withType(place, 'commonjs', { ignoreDeprecations: '6.0' });
  // out.js is loaded first, or else swc would compile it too.
  const stack = output(place, ['-r', './out.js', ...flags], 'main.ts');
  expect(stack).toContain(`fail (${place.path('lib.ts')}:4:10)`);
  expect(stack).toContain(`${place.path('main.ts')}:5:`);
});

const SETUPS = {
  'source-map-support': "require('source-map-support').install();",
  'a formatter': "Error.prepareStackTrace = (error, sites) => ['own', ...sites].join('\\n');",
  'a formatter that delegates': `const earlier = Error.prepareStackTrace;
    Error.prepareStackTrace = (error, sites) => 'own ' + earlier(error, sites);`,
  'an accessor': `let current = Error.prepareStackTrace;
    const dispatch = (error, sites) => current(error, sites);
    Object.defineProperty(Error, 'prepareStackTrace', { get: () => dispatch, set(f) { current = f; } });`,
};

test.each(Object.keys(SETUPS))('it maps beside %s, in either order', (name) => {
  const place = libraryProject({ ...chain(), 'setup.js': SETUPS[name] });
  for (const flags of inBothOrders(['-r', './setup.js'])) {
    const stack = output(place, flags);
    expect(stack).toContain(`fail (${place.path('lib.ts')}:4:10)`);
    expect(stack.startsWith('own')).toBe(name.includes('formatter'));
  }
});

test('it follows a chain beside --enable-source-maps', () => {
  const place = libraryProject(chain());
  expect(output(place, ['--enable-source-maps', ...REGISTER])).toContain(
    `at fail (${place.path('lib.ts')}:4:10)`,
  );
});

test('a library that borrows the hook gets the real sites, and the mapping comes back', () => {
  const place = libraryProject({
    'main.js': `const { fail } = require('./out.js');
      const saved = Error.prepareStackTrace;
      Error.prepareStackTrace = (_, sites) => sites[0].getFileName();
      console.log(fail());
      Error.prepareStackTrace = saved;
      (class extends Error {}).prepareStackTrace = () => 'of a subclass';
      console.log(Error.prepareStackTrace === saved, fail());`,
  });
  expect(output(place)).toContain(
    `${place.path('out.js')}\ntrue Error: x\n    at fail (${place.path('lib.ts')}:4:10)`,
  );
});

test.each([
  ['another script', `\n\nconsole.log;${LIBRARY}`, 4],
  ['the same script with another map', `\n\n${LIBRARY}`, 6],
])('a module that is rebuilt as %s gets the new map', (_name, source, oldLine) => {
  const place = libraryProject({
    'next.json': built('out.js', source, 'lib.ts'),
    'main.js': `const old = require('./out.js');
      const lineOf = (stack) => /lib.ts:(\\d+)/.exec(stack)?.[1];
      const before = lineOf(old.fail());
      for (const file of Object.entries(require('./next.json'))) require('fs').writeFileSync(...file);
      delete require.cache[require.resolve('./out.js')];
      console.log(before, lineOf(require('./out.js').fail()), lineOf(old.fail()), lineOf(old.direct()));`,
  });
  const unseen = oldLine === 4 ? undefined : 8;
  expect(output(place)).toBe(`4 6 ${oldLine} ${unseen}\n`);
});

test('the origin of an eval frame is mapped', () => {
  const place = libraryProject({
    'main.js': `const lib = require('./out.js');
      for (const name of ['direct', 'nested', 'later']) console.log(lib[name]().split('\\n')[1]);`,
  });
  expect(output(place).replaceAll(place.path('lib.ts'), 'lib.ts').split('\n', 3)).toEqual([
    expect.stringMatching(/\(eval at direct \(lib.ts:6:\d+\), <anonymous>:1:1\)$/),
    expect.stringMatching(/\(eval at nested \(lib.ts:7:\d+\)\), <anonymous>:1:1\)$/),
    expect.stringMatching(/\(eval at later \(lib.ts:9:16\), <anonymous>:3:8\)$/),
  ]);
});

const PERMISSION = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';

test.each([
  ['', ['--frozen-intrinsics', '--import', 'whereami-ts/register']],
  ['', ['--frozen-intrinsics', ...REGISTER]],
  ['', [PERMISSION, '--allow-fs-read=*', ...REGISTER]],
  ['Object.freeze(Error);', REGISTER],
  ["Object.defineProperty(Error, 'prepareStackTrace', { set() { throw 1; } });", REGISTER],
])('after %j, a program starts with %j and is mapped', (setup, flags) => {
  const place = libraryProject({ 'setup.js': setup });
  expect(output(place, ['-r', './setup.js', ...flags])).toContain(`${place.path('lib.ts')}:4:10`);
});
