import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import * as onNode from 'whereami-ts';
import { firstTimeChecker } from '../../src/debug/first-time.ts';
import * as inBrowser from '../../src/entries/browser.ts';

let texts;
const values = () =>
  texts.map((text) =>
    JSON.parse(text)
      .values.map(({ value }) => value)
      .join(),
  );

beforeEach(() => {
  texts = [];
  onNode.configure({ layout: 'json', output: (text) => texts.push(text) });
});
afterEach(() => onNode.configure({ layout: undefined, output: undefined, enabled: undefined }));

describe.each([
  ['Node', onNode],
  ['a browser', inBrowser],
])('%s', (_name, { configure, createDebug, debug }) => {
  test('each call on a line prints once, and always returns its values', () => {
    const results = [1, 2].map((n) => [debug.once(n), debug.once(n, 9), debug.once()]);
    expect(results[1]).toEqual([2, [2, 9], undefined]);
    expect(values()).toEqual(['1', '1,9', '']);
  });

  test('a call while printing is off does not count', () => {
    for (const n of [1, 2, 3]) {
      configure({ enabled: n > 1 });
      debug.once(n);
    }
    expect(values()).toEqual(['2']);
  });

  test('a site prints once, even with a new printer each time', () => {
    for (const n of [1, 2]) createDebug({ depth: 5 }).once(n);
    expect(values()).toEqual(['1']);
  });

  test("with up, the site is the wrapper's caller", () => {
    const print = createDebug({ up: 1 });
    const log = (value) => void print.once(value);
    for (const n of [1, 2]) {
      log(n);
      log(10 * n);
    }
    expect(values()).toEqual(['1', '10']);
  });
});

test('a call whose place is unknown silences no other', async () => {
  const { once } = onNode.debug;
  new Function('once', 'once(1)')(once);
  new Function('once', 'once(2)')(once);
  new EventEmitter().on('a', once).emit('a', 3);
  new EventEmitter().on('b', once).emit('b', 4);
  for (const n of [5, 6]) await Promise.resolve(n).then(once);
  new Function('once', 'once(7)')(inBrowser.debug.once);
  new Function('once', 'once(8)')(inBrowser.debug.once);
  expect(values()).toEqual(['1', '2', '3', '4', '5', '6', '7', '8']);
});

test('a value that was bound earlier does not shift the labels', () => {
  const rest = [2];
  const bound = onNode.debug.once.bind(null, 1);
  bound(...rest);
  expect(JSON.parse(texts[0]).values.map(({ label }) => label)).toEqual(['<arg 1>', '...rest']);
});

test('past its capacity, the memory of sites forgets the oldest', () => {
  const isNew = firstTimeChecker(2);
  expect([...'abacba'].map(isNew)).toEqual([true, true, false, true, false, true]);
});
