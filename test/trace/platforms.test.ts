// One table of traces, run through Node's entry point and through the browser's.
import { runInNewContext } from 'node:vm';
import { JSDOM } from 'jsdom';
import { afterEach, describe, expect, test, vi } from 'vitest';
import * as browser from '../../src/entries/browser.ts';
import * as node from '../../src/entries/index.ts';

class NotFound extends Error {}

const attempt = (act) => {
  try {
    act();
  } catch {}
};

/** Traces a throw of each value. */
function throwEach(trace, values, options = {}) {
  const raise = (thrown) => {
    throw thrown;
  };
  const fail = trace('fail', ['thrown'], raise, { args: false, ...options });
  for (const thrown of values) attempt(() => fail(thrown));
}
const threw = (...texts) => texts.flatMap((text) => ['→ fail(…)', `✗ fail threw ${text}`]);

/** Traces each value as an argument. */
function passEach(trace, values, options = {}) {
  const take = trace('take', ['value'], () => {}, { result: false, ...options });
  for (const value of values) take(value);
}
const took = (...texts) => texts.flatMap((text) => [`→ take(value = ${text})`, '← take']);

const x = (count) => 'x'.repeat(count);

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
    (trace) => throwEach(trace, [new NotFound('no cart'), new RangeError(), { code: 7 }]),
    threw('NotFound: no cart', 'RangeError', '{ code: 7 }'),
  ],
  'a thrown text with a backslash or a line break': [
    (trace) => throwEach(trace, ['cannot open C:\\new', 'a\nb', { path: 'C:\\new' }]),
    threw("'cannot open C:\\\\new'", "'a\\nb'", "{ path: 'C:\\\\new' }"),
  ],
  'errors of other kinds': [
    (trace) =>
      throwEach(trace, [
        runInNewContext('new TypeError("far")'),
        new DOMException('stopped', 'AbortError'),
        new new JSDOM().window.DOMException('bad', 'SyntaxError'),
        Object.assign(Object.create(RangeError.prototype), { message: 'old style' }),
        { name: 'Remote', message: 'down', stack: 'Remote: down\n    at f (a.js:1:1)' },
      ]),
    threw(
      'TypeError: far',
      'AbortError: stopped',
      'SyntaxError: bad',
      'RangeError: old style',
      'Remote: down',
    ),
  ],
  'long values are cut, outside escapes and surrogate pairs': [
    (trace) =>
      passEach(trace, [
        x(118),
        x(119),
        `${x(117)}😀!`,
        `${x(117)}\n!`,
        `${x(115)}\x7f!`,
        `${x(116)}\\n!`,
      ]),
    took(
      `'${x(118)}'`,
      `'${x(118)}…`,
      `'${x(117)}…`,
      `'${x(117)}…`,
      `'${x(115)}…`,
      `'${x(116)}\\\\…`,
    ),
  ],
  'results, yields and throws are cut too': [
    (trace) => {
      Array.from(
        trace('long', [], function* () {
          yield x(500);
          return x(500);
        })(),
      );
      throwEach(trace, [x(500), new Error(x(500))]);
    },
    [
      '→ long()',
      `↳ long yielded '${x(118)}…`,
      `← long = '${x(118)}…`,
      ...threw(`'${x(118)}…`, `Error: ${x(112)}…`),
    ],
  ],
  'the option full': [
    (trace) => {
      passEach(trace, [x(500)], { full: true });
      throwEach(trace, [new Error(x(5000))], { full: true });
    },
    [...took(`'${x(500)}'`), ...threw(`Error: ${x(5000)}`)],
  ],
  "fetch's objects are summed up, without the query": [
    (trace) => {
      const request = new Request('http://shop.test/cart?token=secret', { method: 'PUT' });
      class Mine extends Response {
        get status() {
          return 'a getter ran';
        }
      }
      const namesake = new (class Request {
        id = 1;
      })();
      passEach(trace, [request, { all: [new Mine('', { status: 404 })] }, namesake]);
    },
    took('Request PUT http://shop.test/cart?…', '{ all: [ Response 404 ] }', 'Request { id: 1 }'),
  ],
  'DOM nodes are summed up': [
    (trace) => {
      const { document } = new JSDOM(
        '<div id="cart" class="wide  dark">tea<svg class="icon"/></div>',
      ).window;
      const div = document.querySelector('div');
      const icon = Object.defineProperty(div.lastChild, 'id', { get: () => 'a getter ran' });
      passEach(trace, [div, [icon, div.firstChild, document], { body: document.body }]);
      trace('all', ['...nodes'], () => div)(div, 1);
    },
    [
      ...took('<div#cart.wide.dark>', '[ <svg.icon>, #text, #document ]', '{ body: <body> }'),
      '→ all(...nodes = [ <div#cart.wide.dark>, 1 ])',
      '← all = <div#cart.wide.dark>',
    ],
  ],
  'the given name and the real name both hide a result': [
    (trace, api) => {
      api.configure({ redact: [/token/i] });
      trace('getToken', [], () => 'secret', { name: 'auth' })();
      trace('auth', [], () => 'secret', { name: 'getToken' })();
    },
    ['→ auth()', '← auth = [redacted]', '→ getToken()', '← getToken = [redacted]'],
  ],
  'an unknown name hides whatever has no keys': [
    (trace, api) => {
      api.configure({ redact: ['password'] });
      const pass = trace('main.<anonymous>', [], (value) => value, { name: 'pass' });
      for (const value of ['secret', ['secret'], Uint8Array.of(1), [{ password: 1 }]]) pass(value);
      throwEach(trace, ['secret', { password: 1 }]);
    },
    [
      ...['[redacted]', '[redacted]', '[redacted]', '[ { password: [redacted] } ]'].flatMap(
        (text) => [`→ pass(<arg 1> = ${text})`, `← pass = ${text}`],
      ),
      ...threw('[redacted]', '{ password: [redacted] }'),
    ],
  ],
  'an error as an argument and a result': [
    (trace) => trace('handle', ['error'], (error) => error)(new NotFound('no cart')),
    ['→ handle(error = NotFound: no cart)', '← handle = NotFound: no cart'],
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

  test('JSON is not cut or summed up', () => {
    const lines = capture('json');
    passEach(trace, [x(500), new Response()]);
    const [long, , response] = lines.map((line) => JSON.parse(line).values?.[0].value);
    expect([long, response]).toEqual([`'${x(500)}'`, expect.stringContaining('{')]);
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

test('a browser without the plugin hides what it has no name for', () => {
  const lines = [];
  browser.configure({ redact: [/token/i], output: (text) => lines.push(text) });
  browser.traced(function getToken(token) {
    return token;
  })('secret');
  browser.traced(() => 'secret', { kind: 'method', name: '#e' })();
  browser.configure({ redact: undefined, output: undefined });
  expect(lines).toHaveLength(4);
  expect(lines.join()).not.toContain('secret');
});

test("a browser's console still gets objects themselves", () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const values = [new Response(), { long: x(500) }];
  browser.traced(() => {})(...values);
  const logged = log.mock.calls[0].filter((part) => typeof part === 'object');
  log.mockRestore();
  expect(logged.map((part) => values.indexOf(part))).toEqual([0, 1]);
});
