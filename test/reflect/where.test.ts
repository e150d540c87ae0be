import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { argNames, calledAs, callWith, FILE, FUNC, stack, where, withSignature } from 'whereami-ts';
import { lineOf } from '../support/project.ts';

test('up counts only the frames of the program', () => {
  const inner = withSignature(function probe() {
    return [FUNC(0), FUNC(1), FUNC(2), stack()[1].function];
  }, '()');
  function middle() {
    return [0].map(inner)[0];
  }
  function outer() {
    return callWith(middle, {});
  }
  expect(outer()).toEqual(['probe', 'middle', 'outer', 'middle']);
});

test('a place is absolute, and stack() has no limit', () => {
  const place = where(); // marker
  const line = lineOf(readFileSync(FILE(), 'utf8'), '// marker');
  expect(place).toEqual({ file: import.meta.filename, line, column: 17, function: '<anonymous>' });
  const dive = (depth) => (depth === 0 ? stack() : dive(depth - 1));
  expect(dive(500).filter((frame) => frame.function === 'dive')).toHaveLength(501);
});

test('an unknown place says why', () => {
  expect(new Function('where', 'return where()')(where)).toEqual({
    file: '<unknown>',
    line: 0,
    column: 0,
    function: '<unknown>',
    reason: expect.stringContaining('eval'),
  });
});

test.each([
  [9999, 'NO_SUCH_FRAME'],
  [-1, 'INVALID_ARGUMENT'],
  [0.5, 'INVALID_ARGUMENT'],
  ['1', 'INVALID_ARGUMENT'],
])('where(%j) is refused', (up, code) => {
  expect(() => where(up)).toThrow(expect.objectContaining({ code }));
});

test("argNames and calledAs give the caller's words", () => {
  const tea = 1;
  function ask() {
    return [calledAs(), argNames()];
  }
  class Cart {
    constructor() {
      this.asked = [calledAs(), argNames()];
    }
  }
  const filled = withSignature(ask, '(x, y = 2)');
  expect(ask.call(null, tea, 'x')).toEqual(['ask', ['tea', "'x'"]]);
  expect(new Cart(tea).asked).toEqual(['Cart', ['tea']]);
  expect(filled(tea)).toEqual(['filled', ['tea']]);
});

test('argNames is unknown wherever no call of the function stands below it', async () => {
  const object = {
    get value() {
      return argNames();
    },
    toString() {
      return String(argNames());
    },
  };
  function* generate() {
    yield argNames();
  }
  async function later() {
    await null;
    return argNames();
  }
  expect(Array.of(object.value)).toEqual([undefined]);
  expect(generate(1).next(2).value).toBeUndefined();
  expect(await later(1)).toBeUndefined();
  expect(callWith(() => argNames(), {})).toBeUndefined();
  expect(String(object)).toBe('undefined');
  expect(`${object}`.concat('x')).toBe('undefinedx');
});
