import { resolve } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { configure, createDebug, debug } from 'whereami-ts';
const rowsOf = (text) => text.split('\n').slice(2);

afterEach(() => configure({ enabled: undefined, layout: undefined, output: undefined }));

test('returns nothing, the value, or all the values, on or off', () => {
  const value = {};
  for (const enabled of [true, false]) {
    const print = createDebug({ enabled, output() {} });
    expect(print()).toBeUndefined();
    expect(print(value)).toBe(value);
    expect(print(1, value)).toEqual([1, value]);
  }
});

test('a printer follows configure, except in what it sets itself', () => {
  const texts = [];
  const print = createDebug({ layout: 'line' });
  configure({ output: (text) => texts.push(text), layout: 'json' });
  const count = 2;
  print(count);
  debug(count, 'text');
  configure({ enabled: false });
  print(count);
  expect(texts).toHaveLength(2);
  expect(texts[0]).toMatch(
    /^debug info at \S+printer.test.ts:\d+ \/ function <anonymous> \/ count = 2$/,
  );
  expect(JSON.parse(texts[1])).toEqual({
    file: 'test/debug/printer.test.ts',
    line: expect.any(Number),
    column: 3,
    function: '<anonymous>',
    values: [
      { label: 'count', value: '2' },
      { label: null, value: "'text'" },
    ],
  });
  expect(rowsOf(createDebug({ layout: 'block' }).format(count))).toEqual(['count = 2']);
});

test.each([
  [{ layout: 'tree' }, /layout of configure is "tree"\. Pass 'block'/],
  [{ colour: true }, /no option "colour"\. Use enabled/],
  [{ depth: -1 }, /depth .* is -1/],
  [{ redact: 'password' }, /Pass an array/],
  [{ up: 1 }, /no option "up"/],
  [null, /given null/],
])('refuses %j', (options, message) => {
  expect(() => configure(options)).toThrow(message);
  expect(() => configure(options)).toThrow(
    expect.objectContaining({ name: 'WhereamiError', code: 'INVALID_OPTION' }),
  );
});

test('labelled calls on one line each get their own heading, as things are at the call', () => {
  const headings = [];
  const output = (text) => headings.push(text);
  const site = { $whereami: true, file: resolve('src/a.ts'), line: 3, column: 1, arguments: [] };
  const call = (name, options) =>
    createDebug({ output, layout: 'line', ...options }).bind({ ...site, function: name })();
  call('f');
  call('g');
  call('g', { layout: 'block' });
  call('g');
  const start = process.cwd();
  process.chdir('src');
  try {
    call('g');
    call('g', { color: true });
  } finally {
    process.chdir(start);
  }
  expect(headings.map((text) => text.replaceAll('\\', '/'))).toEqual([
    'debug info at src/a.ts:3 / function f',
    'debug info at src/a.ts:3 / function g',
    'debug info at src/a.ts:3\nfunction g',
    'debug info at src/a.ts:3 / function g',
    'debug info at a.ts:3 / function g',
    expect.stringContaining('\x1b['),
  ]);
});
