// Where a label can't be certain it must be `<arg 1>`, with the value and the reason.
import { rmSync, utimesSync } from 'node:fs';
import { promisify } from 'node:util';
import webpack from 'webpack';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { IMPORT, printed, printedBy, project, tool } from '../support/project.ts';
import { bundled, compiled, node, tersed } from '../support/runners.ts';

const TWICE = `${IMPORT}\nfunction f(alpha, beta) {\n  debug(alpha, beta);\n}\nf(5, 8);\nf(5, 8);\n`;
const LABELLED = 'debug info at main.ts:3 / function f / alpha = 5 / beta = 8';
const external = { packages: 'external' };

function expectUnknownTwice(lines, reason) {
  expect(lines).toHaveLength(2);
  expect(lines[1]).toMatch(/ \/ function <unknown> \/ <arg 1> = 5 \/ <arg 2> = 8$/);
  expect(lines[0]).toContain(`${lines[1]} / whereami: `);
  expect(lines[0]).toMatch(reason);
}

describe('a built file', () => {
  test.each([
    ['a missing map', (place) => rmSync(place.path('dist/main.js.map')), /main.js.map is missing/],
    [
      'a map that is no JSON',
      (place) => place.write({ 'dist/main.js.map': '{"version":3,' }),
      /not valid JSON/,
    ],
    [
      'an empty map',
      (place) => place.write({ 'dist/main.js.map': { version: 3, sources: [], mappings: '' } }),
      /does not cover/,
    ],
    [
      'a line added after the map was made',
      (place) => place.write({ 'dist/main.js': `// banner\n${place.read('dist/main.js')}` }),
      /another build/,
    ],
    ['no source', (place) => rmSync(place.path('main.ts')), /neither on disk nor/],
    [
      'swapped arguments',
      (place) =>
        place.write({ 'main.ts': TWICE.replace('debug(alpha, beta)', 'debug(beta, alpha)') }),
      /has changed/,
    ],
    ['moved lines', (place) => place.write({ 'main.ts': `\n${TWICE}` }), /has changed/],
  ])('with %s', (_name, damage, reason) => {
    const place = project({ 'main.ts': TWICE });
    const command = compiled('module', {})(place);
    damage(place);
    expectUnknownTwice(printed(place, command), reason);
  });

  test('keeps its labels, but not the name of a function that was renamed since', () => {
    const place = project({ 'main.ts': TWICE });
    const command = compiled('module', {})(place);
    place.write({ 'main.ts': TWICE.replace('function f', 'function g') });
    expect(printed(place, command)[0]).toBe(LABELLED.replace('function f', 'function <unknown>'));
  });

  test('keeps its labels when the source is newer but says the same', () => {
    const place = project({ 'main.ts': TWICE });
    const command = compiled('commonjs', {})(place);
    utimesSync(place.path('main.ts'), new Date(), new Date(Date.now() + 60_000));
    expect(printed(place, command)).toEqual([LABELLED, LABELLED]);
  });

  test('keeps its labels without the source, when the map holds it', () => {
    const place = project({ 'main.ts': TWICE });
    const command = bundled(external)(place);
    rmSync(place.path('main.ts'));
    expect(printed(place, command)).toEqual([LABELLED, LABELLED]);
  });

  test.each([external, {}])('that is minified without a map (%j)', (options) => {
    const place = project({ 'main.ts': TWICE });
    expectUnknownTwice(
      printed(place, bundled({ ...options, sourcemap: false })(place)),
      /minified/,
    );
  });
});

describe.each([
  ['esbuild', bundled(external)],
  ['terser', tersed(external, true)],
  ['terser, two maps', tersed(external, false)],
])('%s', (_name, build) => {
  const run = (code) => {
    const place = project({ 'main.ts': `${IMPORT}\n${code}` });
    return printed(place, build(place));
  };

  test.each([
    'if (c) debug(a); else debug(b);',
    'if (c) return debug(a);\n return debug(b);',
    'return c ? debug(a) : debug(b);',
  ])('never gives one branch the label of the other: %s', (body) => {
    const lines = run(`globalThis.f = (c, a, b) => { ${body} };\nf(true, 1, 2);\nf(false, 1, 2);`);
    expect(lines[0]).toMatch(/ (a|<arg 1>) = 1/);
    expect(lines[1]).toMatch(/ (b|<arg 1>) = 2/);
  });

  test('keeps the labels of branches that stay apart', () => {
    const lines = run(
      'globalThis.f = (c, a, b) => { if (c) { for (;;) { debug(a); if (a) break; } } else debug(b); };\nf(false, 1, 2);',
    );
    expect(lines).toEqual(['debug info at main.ts:2 / function globalThis.f / b = 2']);
  });

  test('never labels an inlined wrapper from the frame above it', () => {
    const [line] = run(`const print = createDebug({ up: 1 });
      function log(value) { print(value); }
      globalThis.main = (unused) => { log(globalThis.real); };
      globalThis.real = 1; main(globalThis.other);`);
    expect(line).toMatch(/ (globalThis.real|<arg 1>) = 1/);
  });
});

describe('a file edited after it was loaded', () => {
  const source = (name) => `${IMPORT} import fs from 'node:fs';
    function f(alpha, beta) { debug(alpha, beta); }
    fs.writeFileSync('${name}', fs.readFileSync('${name}', 'utf8').replace('debug(alpha, beta)', 'debug(beta, alpha)'));
    f(5, 8); f(5, 8);`;

  test.each([
    ['main.mjs', node],
    ['main.mts', tool('tsx')],
  ])('%s', (name, runner) => {
    expectUnknownTwice(printed(project({ [name]: source(name) }), [runner, name]), /has changed/);
  });
});

test.each([
  ['cjs', node],
  ['cts', tool('tsx')],
])('a reloaded .%s module gets fresh labels', (extension, runner) => {
  const place = project({
    'main.cjs': `for (const name of ['one', 'two']) {
      require('fs').writeFileSync('m.${extension}', \`const { debug } = require('whereami-ts');\\nconst \${name} = 1;\\ndebug(\${name});\`);
      require('./m.${extension}');
      delete require.cache[require.resolve('./m.${extension}')];
    }`,
  });
  expect(printed(place, [runner, 'main.cjs'])).toEqual(
    ['one', 'two'].map(
      (name) => `debug info at m.${extension}:3 / function <module> / ${name} = 1`,
    ),
  );
});

test.each([
  ['forEach', '[x].forEach(debug);', /main.mjs:1 .* <arg 1> = 7 \/ <arg 2> = 0 .*callback/],
  [
    'a call with as many arguments',
    'Array.from([x], debug);',
    /<arg 1> = 7 \/ <arg 2> = 0 .*callback/,
  ],
  [
    'then',
    'async function f() { await Promise.resolve(x).then(debug); } await f();',
    /<arg 1> = 7.*callback/,
  ],
  ['a timer', 'setTimeout(debug, 0, x);', /at <unknown> .*<arg 1> = 7.*callback/],
  [
    'a setter',
    "const o = Object.defineProperty({}, 'p', { set: debug }); String(o.p = x);",
    /<arg 1> = 7.*no call/,
  ],
  ['a tag', 'String(debug`a`);', /<arg 1> = \[ 'a' \]/],
  ['eval', "eval('debug(x)');", /at <unknown> .*<arg 1> = 7.*eval/],
  ['bind', 'debug.bind(null, 1)(...[x]);', /<arg 1> = 1 \/ ...\[x\] = \[ 7 \].*bound/],
  [
    'the built-in bind',
    'Function.prototype.bind.call(debug, null, 1)(x);',
    /<arg 1> = 1 \/ <arg 2> = 7/,
  ],
  [
    'apply through call',
    'Function.prototype.apply.call(debug, x, [x, 1]);',
    /<arg 1> = 7 \/ <arg 2> = 1/,
  ],
  [
    'apply under another name',
    'const run = Reflect.apply; run(debug, null, [x, x, x]);',
    /<arg 1> = 7/,
  ],
  ['too many frames up', 'createDebug({ up: 99 })(x);', /<arg 1> = 7.*no frame 99 up/],
])('through %s', (_name, code, expected) => {
  expect(printedBy(`const x = 7; ${code}`)).toEqual([expect.stringMatching(expected)]);
});

test('a loader that rewrites a file without a map gives no line', () => {
  const place = project({
    'main.cjs':
      "const load = require.extensions['.js']; require.extensions['.js'] = (m, file) => !file.endsWith('m.js') ? load(m, file) : m._compile('\\n' + require('fs').readFileSync(file, 'utf8').replace('1', '+1'), file); require('./m.js');",
    'm.js': "const { debug } = require('whereami-ts'), a = 1, b = 2;\ndebug(a);\nif (!a) debug(b);",
  });
  expect(printed(place, [node, 'main.cjs'])).toEqual([
    expect.stringMatching(/^debug info at m.js \/ .*<arg 1> = 1.*loader/),
  ]);
});

test('a component and a webpack source name lead to the file', () => {
  const component = `<template><p>it's</p></template>\n<script lang="ts">\n${IMPORT}\nconst a: number = 1;\ndebug(a);\n</script>\n`;
  const place = project({ 'src/App.vue': component, 'in.ts': component.replace(/^<.*/gm, '') });
  buildSync({
    absWorkingDir: place.folder,
    entryPoints: ['in.ts'],
    outfile: 'dist/a.mjs',
    sourcemap: true,
    minify: true,
  });
  const map = JSON.parse(place.read('dist/a.mjs.map'));
  place.write({
    'dist/a.mjs.map': {
      ...map,
      sources: ['webpack://app/./src/App.vue'],
      sourcesContent: [component],
    },
  });
  expect(printed(place, [node, 'dist/a.mjs'])).toEqual([
    'debug info at src/App.vue:5 / function <module> / a = 1',
  ]);
});

test.each(['source-map', 'cheap-module-source-map', 'nosources-source-map', 'eval-source-map'])(
  'webpack with %s',
  async (devtool) => {
    const place = project({
      'package.json': { name: 'shop' },
      'main.mjs': `${IMPORT}\nconst a = 1, b = 2;\nfunction f(x) { debug(x); }\n  f(a);\ndebug(a); debug(debug(b) + 1);`,
    });
    const externals = { 'whereami-ts': 'commonjs whereami-ts' };
    await promisify(webpack)({
      context: place.folder,
      entry: './main.mjs',
      target: 'node',
      mode: 'development',
      devtool,
      externals,
      output: { path: place.path('dist') },
    });
    expect(printed(place, [node, 'dist/main.js'])).toEqual([
      'debug info at main.mjs:3 / function f / x = 1',
      ...['a = 1', 'b = 2', 'debug(b) + 1 = 3'].map(
        (row) => `debug info at main.mjs:5 / function <module> / ${row}`,
      ),
    ]);
  },
);

test('tsx in a folder with a non-ASCII name', () => {
  const place = project({ 'café/y.mts': `${IMPORT} const a = 1;\ndebug(a);`, 'café/y.ts': '' });
  expect(printed(place, [tool('tsx'), 'café/y.mts'])).toEqual([
    'debug info at café/y.mts:2 / function <module> / a = 1',
  ]);
});

test('a tight style by hand is not taken for a minifier', () => {
  const place = project({
    'main.mjs':
      "import{debug}from'whereami-ts';\nconst a=5,b=8;\nfunction f(x,y){debug(x,y)}f(a,b);\n",
  });
  expect(printed(place, [node, 'main.mjs'])).toEqual([
    'debug info at main.mjs:3 / function f / x = 5 / y = 8',
  ]);
});

test('a minifier that gives a variable the name of another does not confuse their calls', () => {
  const names = [...'etnorsaicufl'];
  const calls = names.map((name) => `debug(${name});`).join('\n');
  const place = project({
    'main.ts': `${IMPORT}\nglobalThis.f = (${names}) => {\n${calls}\n};\nf(...'${names.join('')}');`,
  });
  expect(printed(place, bundled(external)(place))).toEqual(
    names.map(
      (name, index) =>
        `debug info at main.ts:${index + 3} / function globalThis.f / ${name} = '${name}'`,
    ),
  );
});

test('jiti is unknown with a remedy, and has labels with that remedy', () => {
  const place = project({ 'main.ts': `${IMPORT}\nconst n: number = 1;\ndebug(n);\ndebug(n + 1);` });
  const run = (env) => printed(place, [tool('jiti'), 'main.ts'], { JITI_FS_CACHE: '0', ...env });
  expect(run({})[0]).toMatch(/^debug info at main.ts \/ .*<arg 1> = 1.*JITI_SOURCE_MAPS=1/);
  expect(run({ JITI_SOURCE_MAPS: '1' })).toEqual([
    'debug info at main.ts:3 / function <module> / n = 1',
    'debug info at main.ts:4 / function <module> / n + 1 = 2',
  ]);
});

test('Vitest moves the rest of a line when it rewrites an import there', () => {
  const place = project({
    'a.test.js': `import { test } from 'vitest';
      test('t', async () => { const { debug } = await import('whereami-ts'); const list = ['one', 'two', 'three'];
        const k = 1, j = 2; debug(k); debug(j); });`,
    'b.test.js': `import { test } from 'vitest'; ${IMPORT} test('t', () => { debug(1 + 1); debug(2 + 1); });`,
  });
  const lines = printed(place, [tool('vitest'), 'run']).filter((line) => line.startsWith('debug'));
  expect(lines.toSorted()).toEqual([
    'debug info at a.test.js:3 / function <anonymous> / j = 2',
    'debug info at a.test.js:3 / function <anonymous> / k = 1',
    'debug info at b.test.js:1 / function <anonymous> / 1 + 1 = 2',
    'debug info at b.test.js:1 / function <anonymous> / 2 + 1 = 3',
  ]);
});
