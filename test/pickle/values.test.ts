import { Socket } from 'node:net';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dumps, loads } from 'whereami-ts/pickle';

const copy = (value) => loads(dumps(value), { trusted: true });

test('any graph of data comes back equal, with its cycles and shared parts', async () => {
  const leaf = fc.anything({
    withMap: true,
    withSet: true,
    withDate: true,
    withBigInt: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    withBoxedValues: true,
    withUnicodeString: true,
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(leaf, fc.nat(), fc.nat()), { minLength: 1 }),
      async (shapes) => {
        const nodes = shapes.map(([data]) => ({ data }));
        const linked = (list, seed) => list[seed % list.length];
        shapes.forEach(([, left, right], index) =>
          Object.assign(nodes[index], {
            left: linked(nodes, left),
            right: new Map([[linked(nodes, right), 1]]),
          }),
        );
        const loaded = await copy(nodes);
        shapes.forEach(([data, left, right], index) => {
          expect(loaded[index].data).toStrictEqual(data);
          expect(
            loaded[index].left === linked(loaded, left) &&
              loaded[index].right.has(linked(loaded, right)),
          ).toBe(true);
        });
      },
    ),
    { seed: 9, numRuns: 200 },
  );
});

test('descriptors, symbols, views and errors', async () => {
  const buffer = new ArrayBuffer(8);
  const pattern = Object.assign(/a/gy, { lastIndex: 1 });
  const value = Object.freeze({
    [Symbol.for('key')]: [new Uint8Array(buffer, 2, 2), new DataView(buffer)],
    hidden: Object.seal(Object.defineProperty(JSON.parse('{"__proto__":1}'), 'id', { value: 7 })),
    others: [
      pattern,
      Buffer.from('hi'),
      new URL('https://example.com/?a=1'),
      new AggregateError([new TypeError('a')], 'b', { cause: -0 }),
    ],
  });
  const loaded = await copy(value);
  expect(loaded).toStrictEqual(value);
  const [bytes, view] = loaded[Symbol.for('key')];
  expect([
    bytes.buffer === view.buffer,
    bytes.byteOffset,
    Object.isFrozen(loaded),
    Object.isSealed(loaded.hidden),
  ]).toEqual([true, 2, true, true]);
  expect(Object.getOwnPropertyDescriptors(loaded.hidden)).toEqual(
    Object.getOwnPropertyDescriptors(value.hidden),
  );
  expect([
    loaded.others[0].lastIndex,
    loaded.others[1].buffer.byteLength,
    loaded.others[3].stack,
  ]).toEqual([1, 2, value.others[3].stack]);
});

test('a list of 100,000 links', async () => {
  let list = null;
  for (let index = 0; index < 100_000; index++) list = { index, next: list };
  let length = 0;
  for (let link = await copy(list); link; link = link.next) length++;
  expect(length).toBe(100_000);
});

const pending = Promise.resolve();

test.each([
  [{ job: { steps: [{ pending }] } }, 'job.steps[0].pending', /a promise/],
  [[() => pending], '[0] (variable pending)', /a promise/],
  [new Map([['a b', new Socket()]]), '(entry "a b")', /instance of Socket/],
  [{ 'a b': (function* () {})() }, '["a b"]', /running generator/],
  [{ items: [].values() }, 'items', /iterator/],
  [new WeakMap(), 'the value', /weak collection/],
  [new WeakRef({}), 'the value', /WeakRef/],
  [new Proxy({}, {}), 'the value', /proxy/],
  [new AbortController(), 'the value', /AbortController/],
  [new Intl.NumberFormat(), 'the value', /NumberFormat/],
  [await new Promise((resolve) => resolve([resolve])), '[0]', /the runtime/],
  // oxlint-disable-next-line no-eval -- the case under test
  [(text) => eval(text), 'the value', /direct eval/],
  [
    Array(300)
      .fill()
      .reduce((fn) => fn.bind(null), Math.max),
    /bound value/,
    /more than 200/,
  ],
])('what cannot travel is refused with its path (%#)', (value, path, cause) => {
  const expected = {
    code: 'CANNOT_PICKLE',
    path: typeof path === 'string' ? path : expect.stringMatching(path),
    message: expect.stringMatching(cause),
  };
  expect(() => dumps(value)).toThrow(expect.objectContaining(expected));
});

describe('trust', () => {
  const key = 'secret';
  const [signed, unsigned] = [dumps({ a: 1 }, { key }), dumps({ a: 1 })];

  test.each([
    [signed, undefined, 'UNTRUSTED_PICKLE', /runs the code/],
    [signed, { key: undefined }, 'UNTRUSTED_PICKLE', /runs the code/],
    [signed, { key: 'other' }, 'UNTRUSTED_PICKLE', /does not match/],
    [signed, { key: '' }, 'INVALID_OPTION', /a secret/],
    [unsigned, { key, trusted: true }, 'UNTRUSTED_PICKLE', /not signed/],
    [signed.replace('"a":1', '"a":2'), { key }, 'UNTRUSTED_PICKLE', /altered/],
    [unsigned.replace('"a":1', '"a":2'), { trusted: true }, 'INVALID_PICKLE', /altered/],
    [signed.slice(0, -5), { key }, 'INVALID_PICKLE', /truncated/],
    [signed.replace('"version":1', '"version":2'), { key }, 'INVALID_PICKLE', /version 2.*Upgrade/],
    ['{"a":1}', { key }, 'INVALID_PICKLE', /did not come from dumps/],
  ])('is refused (%#)', async (text, options, code, message) => {
    await expect(loads(text, options)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('a key may be bytes, and the text may be indented', async () => {
    expect(
      await loads(JSON.stringify(JSON.parse(signed), null, 2), { key: Buffer.from(key) }),
    ).toEqual({ a: 1 });
  });

  test('a key that is not set is no licence to leave the text unsigned', () => {
    expect(() => dumps(1, { key: undefined })).toThrow(/a secret/);
  });

  test('a wrong option never shows the key', () => {
    expect(() => dumps(1, 'hunter2')).toThrow(
      expect.objectContaining({ message: expect.not.stringContaining('hunter2') }),
    );
  });
});
