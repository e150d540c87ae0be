import { expect, test } from 'vitest';
import { signature } from 'whereami-ts';
import { copyClass, methodsFrom, upcast } from 'whereami-ts/patch';

class Account {
  static rate = 1;
  static describe() {
    return `${this.name} at ${this.rate}`;
  }
  #cents;
  history = [];
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  fee() {
    return 1;
  }
  charge() {
    this.#cents -= this.fee();
    return this;
  }
}
class Premium extends Account {
  get cents() {
    return 'hidden';
  }
  fee() {
    return 0;
  }
  perk() {}
}

test("upcast runs the base's methods, also those that they call, on the object's private state", () => {
  const premium = new Premium(10);
  const view = upcast(premium, Account);
  expect(view.charge().charge().cents).toBe(8);
  view.note = 'shared';
  expect([view.perk, view instanceof Premium, view.history === premium.history]).toEqual([
    undefined,
    false,
    true,
  ]);
  expect([premium.fee(), premium.cents, premium.note, Object.getPrototypeOf(premium)]).toEqual([
    0,
    'hidden',
    'shared',
    Premium.prototype,
  ]);
  expect(() => upcast({}, Account)).toThrow(/an instance of Account/);
});

test('without private state that holds across an await, and for a frozen object', async () => {
  class Plain {
    async later() {
      await null;
      return this.kind();
    }
    kind() {
      return 'plain';
    }
  }
  class Fancy extends Plain {
    kind() {
      return 'fancy';
    }
  }
  expect(await upcast(Object.freeze(new Fancy()), Plain).later()).toBe('plain');
});

test('a copy is a sibling that changes on its own', () => {
  const Copy = copyClass(Premium, 'Copy', { rate: 2 });
  Copy.prototype.fee = () => 3;
  Premium.prototype.added = () => {};
  const copy = new Copy(10);
  expect([
    copy instanceof Copy,
    copy instanceof Account,
    copy instanceof Premium,
    copy.added,
  ]).toEqual([true, true, false, undefined]);
  expect([
    upcast(copy.charge(), Account).cents,
    new Premium(1).fee(),
    copy.history,
    copy.constructor,
  ]).toEqual([7, 0, [], Copy]);
  expect([Copy.describe(), Premium.describe(), String(signature(Copy))]).toEqual([
    'Copy at 2',
    'Premium at 1',
    '(cents: number)',
  ]);
  expect(new (copyClass(Account, 'Own'))(5).charge().cents).toBe(4);
});

test('methodsFrom fills what is left out from the settings as they are then', () => {
  const settings = { host: 'a', port: 1 };
  const api = methodsFrom(
    { url: (path, host, port = 80) => `${host}:${port}${path}`, _hidden() {}, Account, version: 1 },
    settings,
  );
  expect(Object.keys(api)).toEqual(['url']);
  settings.host = 'b';
  expect([api.url('/x'), api.url('/x', 'c'), api.url('/x', undefined, 2)]).toEqual([
    'b:1/x',
    'c:1/x',
    'b:2/x',
  ]);
  expect(() => api.url()).toThrow(/needs a value for path/);
});
