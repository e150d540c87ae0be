import { describe, expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { watched, watchedModule } from '../support/run.ts';
import { node } from '../support/runners.ts';

const logged = (code, more) => watchedModule(code, ['--console'], more).stdout;

test('each method keeps its stream', () => {
  const methods = ['log', 'info', 'debug', 'warn', 'error'];
  const code = `const n = 1;\n${methods.map((name) => `console.${name}(n);`).join('\n')}`;
  const { stdout, stderr } = watchedModule(code, ['--console']);
  const lines = (...numbers) =>
    numbers.map((line) => `main.mjs:${line} <module>() n = 1\n`).join('');
  expect([stdout, stderr]).toEqual([lines(2, 3, 4), lines(5, 6)]);
});

test('bare values get labels, and any other call keeps its text', () => {
  const labelled = [
    ['console.log(n, row.sku)', "n = 1, row.sku = 'tea'"],
    ["console.log(row, 'done')", "row = { sku: 'tea' }, 'done'"],
    ['console.log(format)', "format = '%d left'"],
    ['console.log(n % 2, token)', "n % 2 = 1, token = 'abc'"],
    ["console.log('tea'.length)", "'tea'.length = 3"],
    ['console.log(n, ...list)', 'n = 1, ...list = [ 1, 2 ]'],
  ];
  const kept = [
    "console.log('rows:', row, n)",
    'console.log(`${n} rows`)',
    "console.log('n is ' + n)",
    "console.log('%s costs %d%%', row.sku, n)",
    "console.log('100%%')",
    'console.log(format, n)',
    'console.log(42, row.sku)',
    'console.log(...list)',
    "console.log(String('ready'))",
    'console.log(red)',
    "console.log('two\\nlines')",
  ];
  const calls = [...labelled.map(([call]) => call), ...kept];
  const code = `const n = 1, row = { sku: 'tea' }, format = '%d left', list = [1, 2], token = 'abc', red = '\\x1b[31mred';
    ${calls.map((call) => `${call}; process.stdout.write('\\0');`).join(' ')}`;
  const place = project({ '%s 100%/main.mjs': code });
  const alone = place.run([node, '%s 100%/main.mjs']).stdout.split('\0');
  const { stdout } = watched(place, ['--console'], [node, '%s 100%/main.mjs']);
  expect(stdout.split('\0').slice(0, -1)).toEqual(
    calls.map(
      (_, index) =>
        `%s 100%/main.mjs:2 <module>() ${labelled[index] ? `${labelled[index][1]}\n` : alone[index]}`,
    ),
  );
});

test("a library's line gets its place and keeps its text", () => {
  const library = {
    'node_modules/noisy/index.js': 'exports.greet = function greet(name) { console.log(name); };',
  };
  expect(logged("import { greet } from 'noisy'; greet('ann');", library)).toBe(
    'node_modules/noisy/index.js:1 greet() ann\n',
  );
});

test('what Node prints through the console, and a call with no caller, stay as they are', () => {
  const code =
    "console.count('a'); console.table([1]); await Promise.resolve(2).then(console.log); process.emitWarning('old');";
  const place = project({ 'main.mjs': code });
  const [alone, labelled] = [
    place.run([node, 'main.mjs']),
    watched(place, ['--console'], [node, 'main.mjs']),
  ];
  expect(labelled.stdout).toBe(alone.stdout);
  expect(labelled.stderr).toMatch(/^\(node:\d+\) Warning: old/);
});

test('an alias is labelled, and a callback only placed', () => {
  expect(logged('const { log } = console, n = 1;\nlog(n);\n[5].forEach(console.log);')).toBe(
    'main.mjs:2 <module>() n = 1\nmain.mjs:3 <module>() 5 0 [ 5 ]\n',
  );
});

test('--redact hides a labelled value', () => {
  const { stdout } = watchedModule('const pin = 1234; console.log(pin);', [
    '--console',
    '--redact',
    'pin',
  ]);
  expect(stdout).toBe('main.mjs:1 <module>() pin = [redacted]\n');
});

test('--redact holds in a call that keeps its text too', () => {
  const code = "const pin = 1234, card = { pin, n: 1 }; console.log('pin: %s', pin, card, [1]);";
  expect(watchedModule(code, ['--console', '--redact', 'pin']).stdout).toBe(
    'main.mjs:1 <module>() pin: [redacted] { pin: [redacted], n: 1 } [ 1 ]\n',
  );
});

describe('where the console is wrapped', () => {
  const USE = 'export function report(n) {\n  console.log(n);\n}';
  const wrappedBy = (wrapper, name = 'node_modules/wrap/index.js') =>
    logged(`await import('./${name}');\n(await import('./use.mjs')).report(7);`, {
      [name]: `const original = console.log; console.log = ${wrapper};`,
      'use.mjs': USE,
    });

  test.each([
    ['passes the values on', 'function () { return original.apply(this, arguments); }', ''],
    ['adds a prefix', "(...values) => original('[app]', ...values)", '[app] '],
    ['writes by itself', "(...values) => process.stdout.write(values.join(' ') + '\\n')", ''],
  ])('by a library that %s, the line has the place of the real call', (_name, wrapper, prefix) => {
    expect(wrappedBy(wrapper)).toBe(`${prefix}use.mjs:2 report() n = 7\n`);
  });

  test("by the program's own code, that code gets the real values, and a changed one gets no label", () => {
    expect(wrappedBy('(...values) => original(...values)', 'wrap.cjs')).toBe(
      'use.mjs:2 report() n = 7\n',
    );
    expect(wrappedBy('(value) => original(value + 1)', 'wrap.cjs')).toBe('use.mjs:2 report() 8\n');
    expect(
      wrappedBy("(...values) => process.stdout.write(values.join() + '\\n')", 'wrap.cjs'),
    ).toBe('7\n');
  });
});

test('whereami-ts/console works by itself, and adds nothing twice under the command', () => {
  const place = project({ 'main.mjs': 'const n = 1; console.log(n);' });
  const command = [node, '--import', 'whereami-ts/console', 'main.mjs'];
  expect(place.run(command).stdout).toBe('main.mjs:1 <module>() n = 1\n');
  expect(watched(place, ['--console'], command).stdout).toBe('main.mjs:1 <module>() n = 1\n');
});
