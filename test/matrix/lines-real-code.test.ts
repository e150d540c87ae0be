// On functions of installed packages, the lines shown must be those that V8's block coverage counts.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { node } from '../support/runners.ts';

const require = createRequire(import.meta.url);
const STATEMENTS =
  /^(?:Expression|Return|Throw|Break|Continue|If|Switch|For|ForIn|ForOf|While)Statement$/;

/** Each row has a module, the function in it, and a call of that function as `f`. */
const CALLS = [
  ['semver/functions/diff', 'm.default', "[f('1.2.3', '1.3.0-rc.1'), f('2.0.0-1', '2.0.0')]"],
  [
    'semver/ranges/simplify',
    'm.default',
    "f(['1.0.0', '1.1.0', '1.2.0', '2.0.0'], '1.0.0 || 1.1.0 || 2.0.0')",
  ],
  [
    'semver/ranges/outside',
    'm.default',
    "[f('3.0.0', '^1.2 || ~2.1', '>'), f('1.0.0', '>=1.2', '<')]",
  ],
  [
    'semver/classes/range',
    'm.default.prototype.parseRange',
    "f.call(new m.default('1'), '>=1.2.3 <2 ^1.4')",
  ],
  [
    'acorn',
    'm.default.Parser.prototype.readString',
    `f.call(new m.default.Parser({ ecmaVersion: 2020 }, '"a\\\\tb"'), 34)`,
  ],
  [
    'decimal.js',
    'm.default.prototype.plus',
    "String(f.call(new m.default('19.99999999'), '1e-12'))",
  ],
  ['devalue', 'm.parse', 'f(\'[{"a":1},["Map",2,2],7]\')'],
  ['devalue', 'm.unflatten', "f([{ a: 1, b: 3 }, ['Set', 2], 7, [2, -1]])"],
  ['express/lib/utils.js', 'm.default.compileTrust', "f('loopback, 10.0.0.0/8')('10.1.1.1', 0)"],
];

const programFor = (file, fn, call) => `
  import { Session } from 'node:inspector/promises';
  import { inspect } from 'node:util';
  import { configure, traced } from 'whereami-ts';
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  const m = await import(${JSON.stringify(file)});
  let f = ${fn};
  const run = () => inspect(${call}, { depth: 9 });
  const text = String(f);
  if (process.argv[2] === 'covered') {
    await session.post('Profiler.takePreciseCoverage');
    const result = run();
    const { result: scripts } = await session.post('Profiler.takePreciseCoverage');
    console.log(JSON.stringify({ result, text, scripts: scripts.filter(({ url }) => url.includes('node_modules')) }));
  } else {
    await session.post('Profiler.stopPreciseCoverage');
    const events = [];
    configure({ layout: 'json', output: (line) => events.push(JSON.parse(line)) });
    f = traced(f, { lines: true });
    console.log(JSON.stringify({ result: run(), events }));
  }`;

/** The lines on which a statement of the function, or an arrow's expression, starts in a block that ran. */
function coveredLines({ text, scripts }) {
  const sources = scripts.map(({ url }) => readFileSync(new URL(url), 'utf8'));
  const index = sources.findIndex((source) => source.includes(text));
  const [source, ranges] = [
    sources[index],
    scripts[index].functions.flatMap((each) => each.ranges),
  ];
  const start = source.indexOf(text);
  const hasRun = (offset) =>
    ranges
      .filter(
        ({ startOffset, endOffset }) =>
          startOffset >= start && startOffset <= offset && offset < endOffset,
      )
      .toSorted(
        (left, right) => left.endOffset - left.startOffset - (right.endOffset - right.startOffset),
      )[0].count > 0;
  const tree = parse(source, {
    ecmaVersion: 'latest',
    sourceType: /^export /m.test(source) ? 'module' : 'script',
    locations: true,
  });
  const lines = new Set();
  full(tree, (each) => {
    const hasValue =
      each.type === 'VariableDeclaration' &&
      (each.kind !== 'var' || each.declarations.some(({ init }) => init));
    const isArrowBody = each.type === 'ArrowFunctionExpression' && each.expression;
    const step = isArrowBody ? each.body : each.type === 'DoWhileStatement' ? each.test : each;
    // `for (;;)` has no code of its own.
    if (each.type === 'ForStatement' && !each.init && !each.test) return;
    const isStep = step !== each || hasValue || STATEMENTS.test(each.type);
    if (isStep && step.start > start && step.end <= start + text.length && hasRun(step.start))
      lines.add(step.loc.start.line);
  });
  return [...lines].toSorted((left, right) => left - right);
}

test.each(CALLS)('%s: %s', (module, fn, call) => {
  const place = project({ 'main.mjs': programFor(require.resolve(module), fn, call) });
  const [covered, shown] = ['covered', 'traced'].map((mode) =>
    JSON.parse(place.run([node, 'main.mjs', mode]).stdout),
  );
  expect(shown.result).toBe(covered.result);
  const lines = new Set(
    shown.events.filter(({ event }) => event === 'line').map(({ line }) => line),
  );
  expect(lines.size).toBeGreaterThan(0);
  expect([...lines].toSorted((left, right) => left - right)).toEqual(coveredLines(covered));
});
