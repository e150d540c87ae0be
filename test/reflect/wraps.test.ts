import { types } from 'node:util';
import { expect, test } from 'vitest';
import { callWith, getSource, signature, unwrap, withSignature, wraps } from 'whereami-ts';

const calls = [];
const logged = (fn) =>
  wraps(function (...values) {
    calls.push(values);
    return fn.apply(this, values);
  }, fn);
const kindOf = (fn) => [
  types.isAsyncFunction(fn),
  types.isGeneratorFunction(fn),
  fn.constructor.name,
];

test.each([
  function plain(a: number, b = 2) {
    return a + b;
  },
  async function later(a: number, b = 2) {
    return a + b;
  },
  function* many(a: number, b = 2) {
    yield a + b;
  },
  async function* stream(a: number, b = 2) {
    yield a + b;
  },
])('$name survives three decorators', async (fn) => {
  const tag = Symbol('tag');
  Object.assign(fn, { [tag]: 1, extra: 2 });
  const wrapped = logged(logged(logged(fn)));
  expect([wrapped.name, wrapped.length, wrapped[tag], wrapped.extra]).toEqual([fn.name, 1, 1, 2]);
  expect(kindOf(wrapped)).toEqual(kindOf(fn));
  expect(String(signature(wrapped))).toBe('(a: number, b = 2)');
  expect(getSource(wrapped)).toBe(getSource(fn));
  expect(unwrap(wrapped)).toBe(fn);
  calls.length = 0;
  const result = wrapped(1);
  expect(calls).toEqual([[1], [1], [1]]);
  expect(result.next ? (await result.next()).value : await result).toBe(3);
});

test('a wrapped class keeps new, instanceof and inherited statics', () => {
  class Base {
    static kind = 'base';
  }
  class Cart extends Base {}
  const Wrapped = wraps(function (...values) {
    return Reflect.construct(Cart, values, new.target);
  }, Cart);
  expect([new Wrapped() instanceof Cart, new Cart() instanceof Wrapped, Wrapped.kind]).toEqual([
    true,
    true,
    'base',
  ]);
});

test('a cycle of wrappers is refused', () => {
  const inner = () => {};
  expect(() => wraps(inner, logged(inner))).toThrow(/cannot wrap itself/);
});

test('withSignature reports the signature and applies fresh defaults', () => {
  const generic = (...values) => values;
  const fn = withSignature(
    generic,
    "(x, y: number, opt = null, list = [1, { k: -2n }], text = 'a, b')",
  );
  expect([fn.length, fn.name, unwrap(fn)]).toEqual([2, 'generic', generic]);
  expect(String(signature(logged(fn)))).toBe(
    "(x, y: number, opt = null, list = [1, { k: -2n }], text = 'a, b')",
  );
  expect(fn(1)).toStrictEqual([1, undefined, null, [1, { k: -2n }], 'a, b']);
  expect(fn()[3]).not.toBe(fn()[3]);
  expect(callWith(fn, { y: 2, x: 1, opt: 3 }).slice(0, 3)).toEqual([1, 2, 3]);
});

test.each([
  '(x = process.exit(1))',
  '(x = y)',
  '({ a = 1 })',
  '(x = `${1}`)',
  '(x = /(/)',
  'x, y',
  '(x',
  '(x, x)',
  '(...a, b)',
  '() {}; function g()',
  `(${'['.repeat(5000)})`,
  5,
])('withSignature refuses %#', (text) => {
  expect(() => withSignature(() => {}, text)).toThrow(
    expect.objectContaining({ code: 'INVALID_ARGUMENT' }),
  );
});
