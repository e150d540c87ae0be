import { expect, test } from 'vitest';
import { symbolicate } from 'whereami-ts/dump';
import { BUNDLERS } from '../support/bundlers.ts';
import { caseFiles, expectedLines } from '../support/cases.ts';
import { withoutTimes } from '../support/decorators.ts';
import { project } from '../support/project.ts';
import { node, withType } from '../support/runners.ts';

const outputOf = (place, env = {}) => place.combinedOutput([node, 'dist/out.js'], { env });

/** A build doesn't show who calls a function. */
const NEEDS_MORE = /^(?:log|logSwapped)\(|'wrapped'|debug\(name, text/;

function tableOfCases() {
  const files = caseFiles('jsx', false);
  const visible = Object.entries(files).map(([name, text]) => [
    name,
    text.replace(/^.*/gm, (line) => (NEEDS_MORE.test(line.trim()) ? line.split('//=')[0] : line)),
  ]);
  return {
    place: withType(project({ ...files, 'reflection.ts': '' }), 'module'),
    expected: expectedLines(Object.fromEntries(visible)),
  };
}

const labelled = (output) =>
  output
    .split('\n')
    .filter((line) => line && !line.includes('<arg 1>'))
    .toSorted();

test.each(Object.entries(BUNDLERS))(
  '%s: a minified browser build without a map prints what Node prints',
  async (_name, build) => {
    const { place, expected } = tableOfCases();
    place.write({
      'main.ts': `import './text.ts';\n${place.read('main.ts')}`,
      'text.ts':
        "import { configure } from 'whereami-ts';\nconfigure({ layout: 'line', output: (text) => console.log(text) });",
    });
    await build(place);
    expect(place.read('dist/out.js')).not.toContain('node:');
    expect(labelled(outputOf(place))).toEqual(expected.toSorted());
  },
);

test('so does one for Node', async () => {
  const { place, expected } = tableOfCases();
  await BUNDLERS.esbuild(place, {}, { platform: 'node' });
  expect(labelled(outputOf(place, { WHEREAMI_LAYOUT: 'line' }))).toEqual(expected.toSorted());
});

const SHOP = `import { FUNC, traced, where, WHERE } from 'whereami-ts';
const price = traced((item: string, ...rest: number[]) => item.length + rest.length);
@traced
class Till { static open(float: number) { return float; } *lines(count: number) { yield count; } }
class Cart {
  @traced({ result: false }) add(item: string) { console.log(FUNC(), WHERE(), where().column); return price(item, 1); }
  @traced async pay(cents: number) { throw new RangeError('over ' + cents); }
  @traced onClick = (event: string) => event;
}
new Cart().add('tea');
new Cart().onClick('e');
[...new Till().lines(Till.open(1))];
new Cart().pay(5).catch(() => {});`;

test.each([
  ['browser', false],
  ['browser', true],
  ['node', false],
])(
  'traced and the place helpers have their names (%s, experimental: %s)',
  async (platform, experimentalDecorators) => {
    const place = withType(project({ 'main.ts': SHOP }), 'module', {
      experimentalDecorators,
      useDefineForClassFields: !experimentalDecorators,
    });
    await BUNDLERS.esbuild(place, {}, { platform });
    expect(
      withoutTimes(outputOf(place))
        .replace(/ at \S+( \(compiled\))?/g, '')
        .replace(/\] \)/, '])'),
    ).toBe(`→ Cart.add(item = 'tea')
Cart.add main.ts:6 Cart.add() 79
  → price(item = 'tea', ...rest = [ 1 ])
  ← price = 4 (… ms)
← Cart.add (… ms)
→ Cart.onClick(event = 'e')
← Cart.onClick = 'e' (… ms)
→ Till.open(float = 1)
← Till.open = 1 (… ms)
→ Till.lines(count = 1)
↳ Till.lines yielded 1
← Till.lines = undefined (… ms)
→ Cart.pay(cents = 5)
✗ Cart.pay threw RangeError: over 5 (… ms)
`);
  },
);

test.each([false, true])('the source map is right (strip: %s)', async (strip) => {
  const code =
    "import { debug } from 'whereami-ts';\nfunction fail(a: number) {\n  debug(a,\n    a); throw new Error('x');\n}\nglobalThis.kept = [fail, fail(1)];";
  const place = withType(project({ 'main.ts': code }), 'module');
  await BUNDLERS.esbuild(place, { strip }, { sourcemap: true });
  const [{ frames }] = await symbolicate(place.attempt([node, 'dist/out.js']).stderr);
  expect(frames[0].original).toEqual({
    function: 'fail',
    file: place.path('main.ts'),
    line: 4,
    column: 15,
  });
});
