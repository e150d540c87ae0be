import { expect, test } from 'vitest';
import plugin from 'whereami-ts/plugin';
import { BUNDLERS } from '../support/bundlers.ts';
import { project, tool } from '../support/project.ts';
import { node, withType } from '../support/runners.ts';

// Without semicolons, so that a replacement which starts with a bracket would join the line before.
const PROGRAM = `import { configure, createDebug, debug, debug as show, LINE, traced, type Options } from 'whereami-ts'
import * as ns from 'whereami-ts'
import { peek } from './more.ts'
const log: unknown[] = []
const step = <Value,>(value: Value) => (log.push(value), value)
const options: Options = {}
debug(step(1), step(2),)
show(step(3))
configure(step(options))
if (log.length === 0) debug(step('never'))
else ns.debug(step(4))
const object = { self() { return this === object } }
const print = createDebug({ depth: step(5) })
const results = [debug(), debug(6), debug(7, 8), debug(...[9]), debug(debug(1) + 1) * 2, debug(object.self)(), [10].map(ns.debug), debug.call(null, 11), peek(12), print(13), debug?.(14), LINE(), debug.args(), debug.once(16), [17].map(print.once)]
const holder = { log: createDebug() }
holder.log = step as never
holder.log(15)
log.push(LINE(0))
const twice = traced((n: number) => 2 * n), thrice = traced({ args: false })((n: number) => 3 * n)
console.log(JSON.stringify([log, results, twice(1), thrice(1)]))
`;
const DECORATED = `${PROGRAM}@traced
class Cart { size = 2
 @traced *items() {}
 @traced add() { return 1 } @ns.traced({ name: 'x' }) pay() { return 2 } }
console.log(new Cart().add(), new Cart().pay())`;

test.each(Object.entries(BUNDLERS))(
  '%s: a stripped build behaves the same, and holds nothing of the package',
  async (_name, build) => {
    const place = withType(
      project({ 'main.ts': DECORATED, 'more.ts': "export { debug as peek } from 'whereami-ts'" }),
      'module',
    );
    const expected = place.run([tool('tsx'), 'main.ts'], { env: { WHEREAMI: 'off' } }).stdout;
    await build(place, { strip: true });
    expect(place.run([node, 'dist/out.js'])).toMatchObject({ stdout: expected, stderr: '' });
    expect(place.read('dist/out.js')).not.toMatch(/whereami|debug|traced/i);
  },
);

test('what the program needs an answer from stays', async () => {
  const place = withType(
    project({
      'main.ts':
        "import { debug, unwrap } from 'whereami-ts';\nconsole.log(debug(unwrap(Math.max)(1, 2)));",
    }),
    'module',
  );
  await BUNDLERS.esbuild(place, { strip: true });
  expect(place.run([node, 'dist/out.js']).stdout).toBe('2\n');
});

test('stripped code passes the type checker, as ts-loader would run it', () => {
  const code = `import { configure, debug, traced } from 'whereami-ts';
    const a = 1, object = { a };
    configure({ depth: a });
    export const all = [debug(a), debug(object.a), debug.format(a), traced((n: number) => n), [a].map(debug)];`;
  const stripped = plugin
    .rollup({ strip: true })
    .transform.handler.call({}, code, '/app/main.ts').code;
  expect(stripped).not.toContain('whereami');
  withType(project({ 'main.ts': stripped }), 'module', {
    noCheck: false,
    strict: true,
    noEmit: true,
  }).run([tool('tsc')]);
});

test("a worker in a Vite build is stripped too, and esbuild's loaders are kept", async () => {
  const worker = "import { debug } from 'whereami-ts';\npostMessage(debug(1));";
  const place = project({
    'main.ts': "new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });",
    'worker.ts': worker,
  });
  await BUNDLERS.Vite(place, { strip: true });
  expect(place.readMatching('dist/assets', /^worker/)).toMatch(/^.{0,30}postMessage\(1\).{0,10}$/s);
  place.write({ 'main.ts': "import './view.js';", 'view.js': `${worker}\nconsole.log(<b />);` });
  await BUNDLERS.esbuild(place, { strip: true }, { loader: { '.js': 'jsx' } });
  expect(place.read('dist/out.js')).toContain('createElement');
});
