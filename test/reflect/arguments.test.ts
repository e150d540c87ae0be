import { expect, test } from 'vitest';
import { bindArgs, callWith } from 'whereami-ts';

function send(to: string, retries = 3, note?: string, ...tags: string[]) {
  return { to, retries, note, tags };
}
const connect = ({ host, port = 80, user }: { host: string; port?: number; user?: string }) => [
  host,
  port,
  user,
];

test('bindArgs keys the arguments by name, and loses none', () => {
  expect(bindArgs(send, ['ann'])).toStrictEqual({ to: 'ann', tags: [] });
  expect(bindArgs(send, ['ann', 1, 'x', 'a', 'b'])).toEqual({
    to: 'ann',
    retries: 1,
    note: 'x',
    tags: ['a', 'b'],
  });
  expect(bindArgs(connect, [1, 2])).toEqual({ '{ host, port = 80, user }': 1, '<arg 2>': 2 });
});

test('callWith picks what is needed and lets defaults apply', () => {
  const values = {
    to: 'ann',
    tags: ['a'],
    host: 'h',
    get unused() {
      throw new Error('read');
    },
  };
  expect(callWith(send, values)).toEqual({ to: 'ann', retries: 3, note: undefined, tags: ['a'] });
  expect(callWith(connect, values)).toEqual(['h', 80, undefined]);
  expect(callWith(({ a, ...others }) => [a, others], { a: 1, b: 2 })).toEqual([1, { b: 2 }]);
  expect(callWith(({ a } = { a: 'default' }) => a, {})).toBe('default');
  expect(
    callWith(
      class {
        constructor(public to: string) {}
      },
      values,
    ).to,
  ).toBe('ann');
});

test.each([
  [send, /send needs a value for to\./],
  [connect, /needs a value for host\./],
  [(constructor, toString) => [constructor, toString], /for constructor, toString\./],
  [Math.max, /is native/],
])('callWith names what is missing (%#)', (fn, message) => {
  expect(() => callWith(fn, {})).toThrow(message);
});
