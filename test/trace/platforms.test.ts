// One table of traces, run through Node's entry point and through the browser's.
import { afterEach, describe, expect, test } from 'vitest';
import * as browser from '../../src/entries/browser.ts';
import * as node from '../../src/entries/index.ts';

class NotFound extends Error {}

const attempt = (act) => {
  try {
    act();
  } catch {}
};

/** Each case gets `trace(name, parameters, fn, options)`, the entry point, and `print(label, value)`. */
const CASES = {
  'nested calls, and a print inside them': [
    (trace, _api, print) => {
      const inner = trace('inner', ['n'], (n) => print('n * 2', n * 2));
      trace('outer', ['n'], (n) => inner(n + 1))(1);
    },
    [
      '→ outer(n = 1)',
      '  → inner(n = 2)',
      '    debug info at a.ts:3 / function f / n * 2 = 4',
      '  ← inner = 4',
      '← outer = 4',
    ],
  ],
  'rest parameters and extra arguments': [
    (trace) => {
      trace('sum', ['a', '...rest'], () => 0)(1, 2, 3);
      trace('one', ['a'], () => 0)(1, 'b');
    },
    ['→ sum(a = 1, ...rest = [ 2, 3 ])', '← sum = 0', "→ one(a = 1, <arg 2> = 'b')", '← one = 0'],
  ],
  'an error whose class sets no name, and a thrown value': [
    (trace) => {
      const fail = trace(
        'fail',
        ['thrown'],
        (thrown) => {
          throw thrown;
        },
        { args: false },
      );
      for (const thrown of [new NotFound('no cart'), new RangeError(), { code: 7 }]) {
        attempt(() => fail(thrown));
      }
    },
    [
      '→ fail(…)',
      '✗ fail threw NotFound: no cart',
      '→ fail(…)',
      '✗ fail threw RangeError',
      '→ fail(…)',
      '✗ fail threw { code: 7 }',
    ],
  ],
  'concurrent calls': [
    async (trace) => {
      const load = trace('load', ['id'], async (id) => id);
      await Promise.all([load(1), load(2)]);
    },
    ['→ load(id = 1)', '→ load(id = 2) #id', '← load = 1', '← load = 2 #id'],
  ],
  'a rejection': [
    (trace) => trace('load', [], () => Promise.reject(new TypeError('down')))().catch(() => {}),
    ['→ load()', '✗ load threw TypeError: down'],
  ],
  generators: [
    async (trace) => {
      Array.from(
        trace('count', [], function* () {
          yield 1;
          return 'end';
        })(),
      );
      for await (const _ of trace('poll', [], async function* () {
        yield 2;
      })());
    },
    [
      '→ count()',
      '↳ count yielded 1',
      "← count = 'end'",
      '→ poll()',
      '↳ poll yielded 2',
      '← poll = undefined',
    ],
  ],
  'when, result and minDuration': [
    (trace) => {
      const even = trace('even', ['n'], (n) => n, { when: (n) => n % 2 === 0, result: false });
      for (const n of [1, 2]) even(n);
      trace('quick', [], () => 0, { minDuration: 60_000 })();
    },
    ['→ even(n = 2)', '← even'],
  ],
  redaction: [
    (trace, api) => {
      api.configure({ redact: ['password', /token/i] });
      trace('getToken', ['user', 'password'], () => 'abc')({ password: 1 }, 'hunter2');
    },
    [
      '→ getToken(user = { password: [redacted] }, password = [redacted])',
      '← getToken = [redacted]',
    ],
  ],
  'a constructor whose prototype is replaced': [
    (trace, _api, print) => {
      const Point = trace('Point', [], function () {}, { result: false });
      Point.prototype = { isPoint: true };
      print('isPoint', new Point().isPoint);
    },
    ['→ Point()', '← Point', 'debug info at a.ts:3 / function f / isPoint = true'],
  ],
};

describe.each([
  ['Node', node],
  ['a browser', browser],
])('on %s', (_name, api) => {
  const site = { $whereami: true, file: 'a.ts', line: 3, column: 1, function: 'f' };
  const parameterOf = (name) =>
    name.startsWith('...') ? { name: name.slice(3), kind: 'rest' } : { name, kind: 'named' };
  // These pass what the build plugin would write into each call.
  const trace = (name, parameters, fn, options = {}) =>
    api.traced.bind({ ...site, traced: { '': { name, parameters: parameters.map(parameterOf) } } })(
      fn,
      options,
    );
  const print = (label, value) =>
    api.debug.bind({ ...site, arguments: [{ label, spread: false, literal: false }] })(value);

  function capture(layout) {
    const lines = [];
    api.configure({ layout, output: (text) => lines.push(text) });
    return lines;
  }
  afterEach(() => api.configure({ layout: undefined, output: undefined, redact: undefined }));

  test.each(Object.entries(CASES))('%s', async (_title, [run, expected]) => {
    const lines = capture('line');
    await run(trace, api, print);
    const shown = lines.map((line) =>
      line.replace(/(?<=\)) at \S+( \(compiled\))?| \([\d.]+ ms\)/, '').replace(/#\d+/, '#id'),
    );
    expect(shown).toEqual(expected);
  });

  test('JSON times are rounded to microseconds', () => {
    const lines = capture('json');
    for (let count = 0; count < 5; count++) trace('f', [], () => 1)();
    const closing = lines.filter((line) => JSON.parse(line).event === 'return');
    expect(closing).toEqual(
      Array(5).fill(expect.stringMatching(/"milliseconds":\d+(\.\d{1,3})?}$/)),
    );
  });

  test('a negative number of frames is refused', () => {
    expect(() => api.where(-1)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  });
});

test('a browser marks a place in the running code as compiled, and the edge is not called a browser', () => {
  const lines = [];
  browser.configure({ layout: 'line', output: (text) => lines.push(text) });
  browser.traced(() => browser.debug(1))();
  browser.configure({ layout: undefined, output: undefined });
  expect(lines.slice(0, 2)).toEqual([
    expect.stringMatching(/^→ <unknown>\(\) at \S+:\d+ \(compiled\)$/),
    expect.stringMatching(
      /debug info at \S+:\d+ \(compiled\) .*because this runtime has only compiled code/,
    ),
  ]);
  expect([browser.where().compiled, browser.LINE()]).toEqual([true, 0]);
  expect(browser.WHERE()).toMatch(/:\d+ \(compiled\) <unknown>\(\)$/);
});
