// Nothing is concluded from a name alone.
import { describe, expect, test } from 'vitest';
import {
  argNames,
  calledAs,
  createDebug,
  debug,
  FUNC,
  signature,
  traced as shown,
} from 'whereami-ts';
import { lineOf, remote, traced as reExported } from '../../fixtures/spelling.ts';

const [name, nums] = ['sum', [1, 2]];
const opaque = (value) => value;

function ask() {
  return [calledAs(), argNames()];
}

describe('call and apply', () => {
  class Client {
    call() {
      return [calledAs(), argNames()];
    }
  }
  const rpc = { call: ask, apply: ask };

  test('are ordinary methods of an object', () => {
    const [client, hidden] = [new Client(), opaque(rpc)];
    expect(rpc.call(name, nums)).toEqual(['rpc.call', ['name', 'nums']]);
    expect(rpc.apply(name, [nums])).toEqual(['rpc.apply', ['name', '[nums]']]);
    expect(client.call(name)).toEqual(['client.call', ['name']]);
    expect(remote.call(name, nums)).toEqual(['remote.call', ['name', 'nums']]);
    expect(hidden.call(name, nums)).toEqual(['hidden.call', ['name', 'nums']]);
  });

  test('are the built-in ones of a function', () => {
    const original = opaque(rpc.call);
    expect(ask.call(name, nums)).toEqual(['ask', ['nums']]);
    expect(original.call(rpc, nums)).toEqual(['original', ['nums']]);
    expect(original.apply(rpc, nums)).toEqual(['original', ['...nums']]);
  });

  test("are a function's own where it has been given them", () => {
    const fn = Object.assign(() => {}, { call: ask });
    expect(fn.call(name, nums)).toEqual(['fn.call', ['name', 'nums']]);
  });

  test('of a local Reflect are ordinary', () => {
    const Reflect = { apply: ask };
    expect(Reflect.apply(ask, null, [name])).toEqual(['Reflect.apply', ['ask', 'null', '[name]']]);
  });

  test('may be the names of a printer', () => {
    const tools = opaque({ apply: debug.format });
    expect(tools.apply(name, nums)).toContain("name = 'sum'\nnums = [ 1, 2 ]");
  });
});

test('only the traced and parallel of this package pass a name on', function main() {
  const pool = { parallel: (fn) => fn(), traced: (fn) => fn(), __name: (fn) => fn() };
  const results = pool.parallel(() => FUNC());
  const other = pool.traced(() => FUNC());
  const third = pool.__name(() => FUNC());
  expect([results, other, third]).toEqual(Array(3).fill('main.<anonymous>'));
  const renamed = shown(() => {});
  const imported = reExported(() => {});
  expect([signature(renamed).name, signature(imported).name]).toEqual(['renamed', 'imported']);
});

test('a wrapper that is bound under its own name has no labels', () => {
  const print = createDebug({ up: 1, layout: 'line' });
  function log(first) {
    return print.format(first);
  }
  const [plain, bound] = [opaque({ log }), opaque({ log: log.bind(null, 'bound') })];
  expect(plain.log(name)).toMatch(/ name = 'sum'$/);
  expect(bound.log(name)).toContain("<arg 1> = 'bound'");
  expect(lineOf(name)).toMatch(/ name = 'sum'$/);
});
