import { describe, expect, test } from 'vitest';
import { lineOf, project, tool } from '../support/project.ts';
import { countOf, watched, watchedModule } from '../support/run.ts';
import { bundled, compiled, node } from '../support/runners.ts';

const LINE_LAYOUT = { env: { WHEREAMI_LAYOUT: 'line' } };
const at = (...targets) => targets.flatMap((target) => ['--at', target]);
const linesOf = ({ stderr }) => stderr.split('\n').filter(Boolean);

const CART = `export function total(prices, token = 'x') {
  // The sum of all prices.
  let sum = 0;
  for (const price of prices) {
    const tax = price / 10;
    sum += price + tax;
  }
  const doubled = prices
    .map((each) => each * 2);
  if (sum < 0) {
    throw new Error('negative');
  }
  return sum;
}
`;
const CART_FILES = {
  'src/cart.mjs': CART,
  'main.mjs': "import { total } from './src/cart.mjs'; total([10, 20]);",
};
const TWICE = `import { execFileSync } from 'node:child_process';
  for (const round of [1, 2]) execFileSync(process.execPath, ['main.mjs'], { stdio: 'inherit' });`;

/** Runs the cart in two processes. */
const runTwice = (targets, more) =>
  linesOf(
    watched(
      project({ ...CART_FILES, 'twice.mjs': TWICE, ...more }),
      at(...targets),
      [node, 'twice.mjs'],
      LINE_LAYOUT,
    ),
  );

test.each([
  ['let sum', ['total / prices = [ 10, 20 ] / token = [redacted]']],
  ['for (', ['total / prices = [ 10, 20 ] / token = [redacted] / sum = 0']],
  [
    'sum +=',
    [
      'total / prices = [ 10, 20 ] / token = [redacted] / sum = 0 / price = 10 / tax = 1',
      'total / prices = [ 10, 20 ] / token = [redacted] / sum = 11 / price = 20 / tax = 2',
    ],
  ],
  ['.map', ['total.<anonymous> / each = 10', 'total.<anonymous> / each = 20']],
  [
    'return',
    ['total / prices = [ 10, 20 ] / token = [redacted] / sum = 33 / doubled = [ 20, 40 ]'],
  ],
])(
  'prints the variables just before the line with `%s` runs, with or without a debugger port',
  (marker, expected) => {
    const line = lineOf(CART, marker);
    for (const flags of [[], ['--inspect=127.0.0.1:0']]) {
      const result = watched(
        project(CART_FILES),
        at(`cart.mjs:${line}`),
        [node, ...flags, 'main.mjs'],
        LINE_LAYOUT,
      );
      expect(linesOf(result).filter((each) => each.startsWith('debug info'))).toEqual(
        expected.map((rest) => `debug info at src/cart.mjs:${line} / function ${rest}`),
      );
    }
  },
);

test('stops at 100 for the whole command, and says so', () => {
  const main = "import { total } from './src/cart.mjs'; total(Array(70).fill(1));";
  const lines = runTwice(['cart.mjs:6'], { 'main.mjs': main });
  expect(lines).toHaveLength(101);
  expect(lines.at(-1)).toBe(
    'whereami: --at cart.mjs:6: it has printed 100 times, and prints no more',
  );
});

describe('says once for the whole command', () => {
  test.each([
    ['cart.mjs:2', 'no statement starts on that line; try line 3'],
    ['cart.mjs:7', 'no statement starts on that line; try line 6 or 8'],
    ['cart.mjs:99', 'the file has only 14 lines'],
    ['cart.mjs:11', 'the file was loaded, but that line never ran'],
    ['art.mjs:3', 'no such file was loaded; check the path'],
    ['unused.mjs:1', 'the file was never loaded'],
  ])('for %s that %s', (target, message) => {
    expect(runTwice([target], { 'unused.mjs': 'run();' })).toEqual([
      expect.stringContaining(`whereami: --at ${target}: ${message}`),
    ]);
  });

  test('that a name fits two files, unless it is the path of one', () => {
    const more = {
      'lib/cart.mjs': CART,
      'main.mjs': `import './lib/cart.mjs'; ${CART_FILES['main.mjs']}`,
    };
    expect(runTwice(['cart.mjs:3'], more)).toEqual([
      'whereami: --at cart.mjs:3: the name is ambiguous, since it fits lib/cart.mjs and src/cart.mjs; give more of the path',
    ]);
    expect(runTwice(['src/cart.mjs:3'], more)).toHaveLength(2);
  });
});

describe('in node_modules', () => {
  const library = {
    'node_modules/@acme/tax/lib/index.js':
      'exports.tax = (price) => {\n  return price / 10;\n};\n//# sourceMappingURL=missing.map',
  };
  const main = "import { tax } from '@acme/tax/lib/index.js'; tax(30);";

  test.each(['node_modules/@acme/tax/lib/index.js:2', 'tax/lib/index.js:2'])(
    'finds %s',
    (target) => {
      expect(watchedModule(main, at(target), library).stderr).toBe(
        'debug info at node_modules/@acme/tax/lib/index.js:2\nfunction tax\nprice = 30\n',
      );
    },
  );

  test("needs the package's name", () => {
    expect(watchedModule(main, at('lib/index.js:2'), library).stderr).toContain(
      "with the package's name",
    );
  });

  test('finds a package inside a minified bundle', () => {
    const place = project({
      'node_modules/tax/index.js': 'exports.tax = function tax(price) {\n  return price / 10;\n};',
      'node_modules/tax/package.json': {},
      'main.ts': "import { tax } from 'tax'; tax(process.argv.length * 10);",
    });
    expect(watched(place, at('tax/index.js:2'), bundled({})(place)).stderr).toBe(
      'debug info at node_modules/tax/index.js:2\nfunction tax\nprice = 20\n',
    );
  });
});

test('a built file can be named too, and then its own lines count', () => {
  const place = project({
    'main.ts': 'type N = number;\nfunction half(n: N) {\n  return n / 2;\n}\nhalf(4);',
  });
  const command = compiled('module', {})(place);
  const line = lineOf(place.read('dist/main.js'), 'return');
  expect(
    linesOf(
      watched(place, at(`dist/main.js:${line}`, 'main.ts:3', 'main.ts:1'), command, LINE_LAYOUT),
    ).toSorted(),
  ).toEqual([
    `debug info at dist/main.js:${line} / function half / n = 4`,
    'debug info at main.ts:3 / function half / n = 4',
    'whereami: --at main.ts:1: no statement starts on that line; try line 3',
  ]);
});

test('finds an `else if`, to which tsx gives no mapping', () => {
  const main =
    'function sign(n: number) {\n  if (n > 0) return 1;\n  else if (n < 0) return -1;\n}\nsign(-2);';
  expect(
    watched(project({ 'main.ts': main }), at('main.ts:3'), [tool('tsx'), 'main.ts']).stderr,
  ).toBe('debug info at main.ts:3\nfunction sign\nn = -2\n');
});

test('a dump, which enters a function without running it, is no hit and no crash', () => {
  const code = `import { dumps, loads } from 'whereami-ts/pickle';
    class Meter { rate = 3; cost = (n) => {
      return n * this.rate;
    }; }
    const meter = new Meter();
    console.log((await loads(dumps(meter.cost), { trusted: true }))(2), meter.cost(5));`;
  const { stdout, stderr } = watchedModule(code, ['--caught', ...at('main.mjs:3')]);
  expect([stdout, stderr]).toEqual([
    '6 15\n',
    'debug info at main.mjs:3\nfunction Meter.cost\nn = 5\n',
  ]);
});

test('a read before a declaration still throws, and RegExp.$1 is kept', () => {
  const code = `function early() {
      /(\\d+)/.test('a 12');
      console.log(RegExp.$1);
      try { console.log(late); } catch (error) { console.log(error.name); }
      let late = 1;
    }
    early();`;
  const place = project({ 'main.mjs': code });
  const plain = watched(place, at('main.mjs:3'), [node, 'main.mjs']);
  expect([plain.stdout, countOf(plain.stderr, 'debug info')]).toEqual(['12\nReferenceError\n', 1]);
  const beside = watched(place, at('main.mjs:3'), [node, '--inspect=127.0.0.1:0', 'main.mjs']);
  expect(beside.stdout).toBe(plain.stdout);
  expect(beside.stderr).toContain('may read late before its declaration');
});
