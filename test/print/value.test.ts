import { inspect, stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDebug, debug } from 'whereami-ts';

const show = (value, options = {}) =>
  JSON.parse(createDebug({ ...options, layout: 'json' }).format(value)).values[0].value;
const rowsOf = (text) => text.split('\n').slice(2).join('\n');
const anything = fc.anything({
  withMap: true,
  withSet: true,
  withDate: true,
  withBigInt: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  withBoxedValues: true,
});

test('a long value is aligned under its label', () => {
  const 名前 = { first: 'a'.repeat(50), second: 'b'.repeat(50) };
  expect(rowsOf(debug.format(名前))).toBe(`名前 = ${inspect(名前).replaceAll('\n', '\n       ')}`);
});

test('any value prints as util.inspect prints it, also through a redacted copy', () => {
  const hiding = createDebug({ redact: ['the-secret'] });
  fc.assert(
    fc.property(anything, (value) => {
      const v = { value, 'the-secret': 1 };
      const indented = (shown) => `v = ${inspect(shown).replaceAll('\n', '\n    ')}`;
      expect(rowsOf(debug.format(v))).toBe(indented(v));
      const squeeze = (text) => text.replace(/\s+/g, '');
      expect(squeeze(rowsOf(hiding.format(v)))).toBe(
        squeeze(indented(v)).replace(/1\}$/, '[redacted]}'),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('depth and size are limited', () => {
  const deep = { a: { b: { c: { d: 1 } } } };
  expect(show(deep)).toBe('{ a: { b: { c: [Object] } } }');
  expect(show(deep, { depth: Infinity })).toBe('{ a: { b: { c: { d: 1 } } } }');
  expect(show(Array.from({ length: 50 }, () => 'x'.repeat(1000)))).toMatch(
    /^.{20000}\.\.\. \d+ more characters$/,
  );
});

describe('looking changes nothing', () => {
  let runs;
  const counted = () => (runs++, 'ran');
  const withGetter = (object, key) =>
    Object.defineProperty(object, key, { get: counted, enumerable: true });
  class Tagged {
    size = 1;
    get [Symbol.toStringTag]() {
      return counted();
    }
  }
  class Nameless {
    size = 1;
    static get name() {
      return counted();
    }
  }
  class Lazy extends Error {
    code = 4;
    get message() {
      return counted();
    }
  }

  test.each([
    ['a getter', () => withGetter({}, 'total'), '{ total: [Getter] }'],
    ['a tag', () => [new Tagged()], '[ Tagged { size: 1 } ]'],
    ['a class name', () => new Nameless(), '<unknown> { size: 1 }'],
    ['a message', () => new Lazy(), /Lazy.*: <getter>.*code: 4/],
    ['a cause', () => withGetter(new Error('x'), 'cause'), /Error: x.*cause: \[Getter\]/],
    ['a hook', () => withGetter({}, inspect.custom), /inspect.custom\)\]?: \[Getter\]/],
    [
      "a set's iterator and size",
      () =>
        new (class Queue extends Set {
          get size() {
            return counted();
          }
          *[Symbol.iterator]() {
            yield counted();
          }
        })([1]),
      /Queue\(1\).*\{ 1 \}/,
    ],
    [
      'an inherited trap',
      () => Object.create(new Proxy({}, { get: counted, has: counted, getPrototypeOf: counted })),
      '<unknown> {}',
    ],
    ['a link', () => withGetter({}, 'href'), '{ href: [Getter] }'],
    ["a function's name", () => withGetter(() => {}, 'name'), /name: \[Getter\]/],
    [
      'a proxy',
      () => new Proxy({ a: 1 }, { get: counted, ownKeys: counted, getPrototypeOf: counted }),
      /a: 1/,
    ],
  ])('%s does not run', (_name, make, expected) => {
    for (const redact of [[], ['secret']]) {
      runs = 0;
      expect(show(make(), { redact })).toMatch(expected);
      expect(runs).toBe(0);
    }
  });

  test('an iterator is not consumed', () => {
    const iterators = [
      [1, 2].values(),
      new Set([1, 2]).values(),
      (function* () {
        yield* [1, 2];
      })(),
    ];
    show(iterators, { redact: ['secret'] });
    expect(iterators.map((iterator) => [...iterator])).toEqual([
      [1, 2],
      [1, 2],
      [1, 2],
    ]);
  });

  test('cycles, revoked proxies and bad hooks print', () => {
    const cycle = { secret: 1 };
    cycle.self = cycle;
    expect(show(cycle, { redact: ['secret'] })).toBe(
      '<ref *1> { secret: [redacted], self: [Circular *1] }',
    );
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(show([proxy])).toBe('[ <Revoked Proxy> ]');
    class Throwing {
      size = 1;
      secret = 2;
      [inspect.custom]() {
        throw proxy;
      }
    }
    expect(show(new Throwing(), { redact: ['secret'] })).toBe(
      'Throwing { size: 1, secret: [redacted] }',
    );
    class Recursive {
      size = 1;
      [inspect.custom]() {
        return show(this);
      }
    }
    expect(show(new Recursive())).toBe('Recursive { size: 1 }');
  });
});

test('no control character of a value gets through, with or without colour', () => {
  const attack = '\x1b[31m\x1b]0;title\x07\r\x9b2J\u202e%s';
  const values = [
    attack,
    new Error(attack),
    Symbol(attack),
    { [inspect.custom]: () => attack },
    { [attack]: 1 },
    Object.defineProperty(() => {}, 'name', { value: attack }),
  ];
  for (const layout of ['block', 'line', 'json']) {
    const [plain, coloured] = [false, true].map((color) =>
      createDebug({ layout, color }).format(...values),
    );
    expect(plain.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(stripVTControlCharacters(coloured)).toBe(plain);
    expect(plain.includes('\n')).toBe(layout === 'block');
  }
});

describe('redact', () => {
  const redact = ['password', /token/gi];
  const password = 'hunter2';

  test.each([
    ['nested keys', { user: { name: 'ann', Password: password, accessToken: password } }],
    ['a map', new Map([['password', password]])],
    ['a set', new Set([{ password }])],
    ['an error', new Error('x', { cause: { password } })],
    [
      'a class',
      new (class {
        password = password;
      })(),
    ],
    ['a function', Object.assign(() => {}, { password })],
    ['a long array', Object.assign(Array(500).fill(0), { password })],
    ['a promise', Promise.resolve({ password: ["it's, }", password] })],
    ['a proxy', new Proxy({ password }, {})],
    ['a hook', { [inspect.custom]: () => ({ password }) }],
    ['headers', new Headers({ 'x-token': password })],
    ['search parameters', new URLSearchParams({ password })],
  ])('hides %s', (_name, value) => {
    expect(show(value)).toContain(password);
    expect(show(value, { redact })).toContain('[redacted]');
    expect(show(value, { redact })).not.toContain(password);
  });

  test('hides labels, and bare values whose label is unknown', () => {
    const print = createDebug({ redact });
    const user = { password, passwords: 2 };
    expect(rowsOf(print.format(password, user.password.trim(), user.passwords))).toBe(
      'password = [redacted]\nuser.password.trim() = [redacted]\nuser.passwords = 2',
    );
    expect([password].map(print.format)[0]).toContain('<arg 1> = [redacted]');
    expect(user.password).toBe(password);
  });
});

test('an error whose message is a getter shows the data that it hides', () => {
  const error = Object.defineProperties(new Error(), {
    _internal: { value: 1 },
    issues: { value: [{ code: 'too_big' }] },
    message: { get: () => expect.unreachable(), configurable: true },
  });
  expect(show(error)).toBe("{ [Error: <getter>] issues: [ { code: 'too_big' } ] }");
});
