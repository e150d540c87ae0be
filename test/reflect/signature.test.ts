import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { getSource, signature } from 'whereami-ts';
import { lineOf } from '../support/project.ts';

function pick(value: string): string;
function pick(value: number, radix: number): number;
function pick(value: unknown, radix?: number): unknown {
  return [value, radix];
}

test('every part of a parameter is as typed', () => {
  function f(a: number, [b, c]: string[] = [',', ']'], ...rest: Array<{ x: 1 }>): void {
    void [a, b, c, rest];
  }
  expect(signature(f)).toMatchObject({ name: 'f', returnType: 'void', origin: 'source' });
  expect(signature(f).parameters).toEqual([
    { name: 'a', kind: 'named', optional: false, type: 'number' },
    {
      name: '[b, c]',
      kind: 'destructured',
      optional: true,
      default: "[',', ']']",
      type: 'string[]',
    },
    { name: 'rest', kind: 'rest', optional: true, type: 'Array<{ x: 1 }>' },
  ]);
  expect(signature(f)).toBe(signature(f));
});

test('overloads come with the implementation', () => {
  const { location, overloads } = signature(pick);
  expect(String(signature(pick))).toBe('(value: unknown, radix?: number): unknown');
  expect(overloads.map(String)).toEqual([
    '(value: string): string',
    '(value: number, radix: number): number',
  ]);
  const line = lineOf(readFileSync(import.meta.filename, 'utf8'), 'function pick(value: unknown');
  expect(location).toEqual({ file: import.meta.filename, line, column: 10 });
});

class Account {
  #secret(code: 1) {
    return code;
  }
  reveal() {
    return this.#secret;
  }
  constructor(
    private readonly id: number,
    public name = 'x',
  ) {}
}

test.each([
  ['parameter properties', Account, "(id: number, name = 'x')"],
  ['a private method', new Account(1).reveal(), '(code: 1)'],
  ['two classes down', class extends class extends Account {} {}, "(id: number, name = 'x')"],
  ['no constructor', class {}, '()'],
  ['twice bound', pick.bind(null, 1).bind(null), '(radix?: number): unknown'],
  ['bound into the rest', ((_a: 1, ..._more: 2[]) => {}).bind(null, 1, 2), '(..._more: 2[])'],
  ['a proxy', new Proxy(pick, {}), '(value: unknown, radix?: number): unknown'],
  [
    'a lying toString',
    Object.assign((_a: 1) => {}, { toString: () => 'function (b) {}' }),
    '(_a: 1)',
  ],
  ['an arrow in a default', ((f = (_inner: 1) => {}) => f)(), '(_inner: 1)'],
])('%s', (_name, fn, expected) => {
  expect(String(signature(fn))).toBe(expected);
});

test('without a source it is the running text', () => {
  const made = new Function('a', 'b = /[),]/', 'return a');
  expect(signature(made)).toMatchObject({ origin: 'runtime', location: undefined });
  expect(String(signature(made))).toBe('(a, b = /[),]/)');
  expect(getSource(made)).toBe(String(made));
  // oxlint-disable-next-line no-eval -- the case under test
  expect(String(signature((0, eval)('({ async *m({ a }, ...b) {} })').m))).toBe('({ a }, ...b)');
});

test('a native function is marked, and so is a class that inherits from one', () => {
  for (const fn of [Math.max, Math.max.bind(null, 1), class extends Map {}]) {
    expect(signature(fn)).toMatchObject({
      native: true,
      origin: 'runtime',
      parameters: [{ name: '<native>' }],
    });
  }
  expect(() => signature({})).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
});
