import { expect, test } from 'vitest';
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
const results = [debug(), debug(6), debug(7, 8), debug(...[9]), debug(debug(1) + 1) * 2, debug(object.self)(), [10].map(ns.debug), debug.call(null, 11), peek(12), print(13), debug?.(14), LINE(), debug.args()]
const twice = traced((n: number) => 2 * n), thrice = traced({ args: false })((n: number) => 3 * n)
console.log(JSON.stringify([log, results, twice(1), thrice(1)]))
`;
const DECORATED = `${PROGRAM}@traced
class Cart { @traced add() { return 1 } @ns.traced({ name: 'x' }) pay() { return 2 } }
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
