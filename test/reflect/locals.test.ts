import { expect, test } from 'vitest';
import { currentFunction, locals } from 'whereami-ts';

test('locals are the very values, of the frame that is asked for', () => {
  const object = {};
  function dive(depth, held) {
    if (depth > 0) return dive(depth - 1, held);
    return [locals(1), locals(3)];
  }
  const [near, far] = dive(4, object);
  expect([near.depth, far.depth]).toEqual([1, 3]);
  expect(near.held).toBe(object);
});

test('a variable that is not declared yet is left out, and an undefined one is not', () => {
  function f(missing) {
    const seen = locals();
    const late = 1;
    return [seen, () => late];
  }
  expect(f()[0]).toStrictEqual({ missing: undefined });
});

test('an awaiting frame has no locals', async () => {
  async function inner() {
    await null;
    return locals(1);
  }
  async function outer() {
    await inner();
  }
  await expect(outer()).rejects.toMatchObject({ name: 'WhereamiError' });
});

test('currentFunction is the very closure, or undefined among true twins', () => {
  const make = (tag) => () => [currentFunction(), tag];
  const [first, second, twin] = [make(1), make(2), make(2)];
  expect(first()[0]).toBe(first);
  expect([second()[0], twin()[0]]).toEqual([second, twin]);
  // Without a name at the call, only the captured values can tell.
  expect([first, second, twin].map((each) => [each][0]()[0])).toEqual([
    first,
    undefined,
    undefined,
  ]);
  class Cart {
    constructor() {
      this.made = currentFunction();
    }
    add() {
      return (() => currentFunction(1))();
    }
  }
  expect(new Cart().made).toBe(Cart);
  expect(new Cart().add()).toBe(Cart.prototype.add);
});
