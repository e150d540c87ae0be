import { expect, test } from 'vitest';
import { BUNDLERS } from '../support/bundlers.ts';
import { debugLines, GLOBAL_APP, GLOBAL_APP_LINES, LOAD_GLOBALS } from '../support/global-app.ts';
import { printed, project, tool } from '../support/project.ts';
import { compiled, direct, jest, node, TS_JEST, vitest, withType } from '../support/runners.ts';

const ENTRY = 'whereami-ts/global';

const withVitestSetUp = (place) => {
  place.write({ 'vitest.config.js': `export default { test: { setupFiles: ['${ENTRY}'] } };` });
  return vitest()(place);
};

test.each([
  ['--import', direct('module', node, '--import', 'tsx', '--import', ENTRY, 'main.ts')],
  ['--require', compiled('commonjs', {}, ['--require', ENTRY])],
  ['Jest', jest(TS_JEST, '--setupFiles', ENTRY)],
  ['Vitest', withVitestSetUp],
])('the globals are loaded by %s', (_name, prepare) => {
  const place = project(GLOBAL_APP);
  const lines = printed(place, prepare(place));
  expect(debugLines(lines)).toEqual(GLOBAL_APP_LINES);
  expect(lines).toContain("→ price(item = 'jam') at cart.ts:3");
});

test("somebody else's global traced gives no function a name", () => {
  const code = `const { FUNC } = require('whereami-ts'); require('${ENTRY}');
    globalThis['trace' + 'd'] = (fn) => fn();
    const result = traced(() => FUNC()); console.log(result);`;
  expect(project({ 'a.cjs': code }).run([node, 'a.cjs']).stdout).toBe('<anonymous>\n');
});

test('a worker of the pool gets the globals, and the options time and stack', () => {
  const code = `${LOAD_GLOBALS}import { configure } from 'whereami-ts';
    import { runInWorker } from 'whereami-ts/pickle';
    configure({ time: true, stack: 1, layout: 'json', output: console.log });
    await runInWorker(() => { function inner(size) { debug(size); } inner(1); });`;
  expect(JSON.parse(project({ 'a.mjs': code }).run([node, 'a.mjs']).stdout)).toMatchObject({
    time: expect.any(String),
    stack: [expect.any(Object)],
    values: [{ value: '1' }],
  });
});

test.each([
  ['node16', 'node16'],
  ['preserve', 'bundler'],
])('the types come by import and by tsconfig, with module %s', (module, moduleResolution) => {
  const use = `export const size: number = debug.once(traced((text: string) => text.length)('a'));
    // @ts-expect-error
    export const wrong: string = debug(1);`;
  for (const types of [[], [ENTRY]]) {
    const text = types.length > 0 ? use : LOAD_GLOBALS + use;
    const compilerOptions = { strict: true, noEmit: true, module, moduleResolution, types };
    project({ 'a.mts': text, 'b.cts': text, 'tsconfig.json': { compilerOptions } }).run([
      tool('tsc'),
    ]);
  }
});

test.each(Object.entries(BUNDLERS))(
  '%s labels the globals for a browser, and they follow configure',
  async (_name, build) => {
    const place = project({
      ...GLOBAL_APP,
      'main.ts': `${LOAD_GLOBALS}import './set-up.ts';\n${GLOBAL_APP['main.ts']}`,
      'set-up.ts': "import { configure } from 'whereami-ts';\nconfigure({ layout: 'line' });",
    });
    await build(withType(place, 'module'), {});
    const { stdout } = place.run([node, 'dist/out.js']);
    expect(debugLines(stdout.split('\n'))).toEqual(GLOBAL_APP_LINES);
    expect(stdout).toContain("→ price(item = 'jam')");
  },
);

// Without semicolons, so that a replacement which starts with a bracket would join the line before.
const EVERY_USE = `const log = debug, holder = { debug }
debug(...[1])
debug.once(2)
@traced class Cart { @traced({ args: false }) add() { return 3 } }
const own = (debug: (n: number) => number) => debug(4)
console.log(JSON.stringify([log(5), holder.debug(6), [7].map(debug.once), globalThis.debug(8, 9), typeof traced,
  traced({ name: 'x' })(() => 10)(), new Cart().add(), own((n) => -n), debug.once(11, 12)]))
setTimeout(() => console.log((0, eval)('debug.once(13)')))
export {}`;

test.each(Object.entries(BUNDLERS))('%s strips the globals', async (_name, build) => {
  const place = project({ 'main.ts': `${LOAD_GLOBALS}import './uses.ts';`, 'uses.ts': EVERY_USE });
  withType(place, 'module');
  const { stdout } = place.run([tool('tsx'), 'main.ts'], { env: { WHEREAMI: 'off' } });
  await build(place, { strip: true });
  expect(place.run([node, 'dist/out.js'])).toMatchObject({ stdout, stderr: '' });
  expect(place.read('dist/out.js')).not.toMatch(/whereami|debug info/i);
});

test.each(Object.entries(BUNDLERS))("%s leaves another's global debug", async (_name, build) => {
  const place = project({
    'main.ts': "import './theirs.ts';\ndebug('kept');",
    'theirs.ts': 'globalThis.debug = console.log;',
  });
  await build(withType(place, 'module'), { strip: true });
  expect(place.run([node, 'dist/out.js']).stdout).toBe('kept\n');
});
