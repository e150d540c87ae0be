import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseStack } from '../../src/entries/dump.ts';
import { bytesOf, readBlocks } from '../../src/dump/parse/encodings.ts';
import { allFrames } from '../../src/dump/trace.ts';
import { locateFrames } from '../../src/dump/parse/locate-frames.ts';
import { PIECES } from '../support/dump-pieces.ts';

const generated = (text) =>
  parseStack(text)
    .flatMap(allFrames)
    .map((frame) => Object.values(frame.generated));
const outline = ({ message, cause, errors }) => ({
  message,
  ...(cause && { cause: outline(cause) }),
  ...(errors && { errors: errors.map(outline) }),
});

test.each([
  ['at map (1:11)', ['map', null, null, null]],
  ['at new Cart (a.js:1:2)', ['new Cart', 'a.js', 1, 2]],
  ['at async Promise.all (index 0)', ['Promise.all', null, null, null]],
  ['at async file:///a%20(b)/c.mjs:1:2', [null, 'file:///a%20(b)/c.mjs', 1, 2]],
  ['at /srv/my app (v2)/c.mjs:3:1', [null, '/srv/my app (v2)/c.mjs', 3, 1]],
  ['at f (/srv/smile :)/a.js:1:2)', ['f', '/srv/smile :)/a.js', 1, 2]],
  ['at f (/srv/open (/a.js:1:2)', ['f', '/srv/open (/a.js', 1, 2]],
  ['at ./src/a.js (/srv/main.js:1:2)', ['./src/a.js', '/srv/main.js', 1, 2]],
  [
    'at b (eval at a (eval at c (http://h/a.js:2:7)), <anonymous>:1:30)',
    ['b', 'http://h/a.js', 2, 7],
  ],
  [
    'at add(int) const (wasm://wasm/0a1b:wasm-function[3]:0x5a)',
    ['add(int) const', 'wasm://wasm/0a1b', null, null],
  ],
  ['f@http://h/a.js line 26 > eval:2:96', ['f', 'http://h/a.js', 26, null]],
  ['forEach@[native code]', ['forEach', null, null, null]],
  ['(anonymous) @ app.js:1:34', ['(anonymous)', 'app.js', 1, 34]],
])('%s', (line, frame) => {
  expect(generated(line)).toEqual([frame]);
});

test.each([
  'Server running at http://localhost:3000',
  'at 10:15:30',
  'job ended at Tue Jan 02 2026 10:15:30 GMT',
  'connected to postgres://user@db.example.com:5432',
  'connected to postgres@db.internal:5432:1',
  'ssh admin@10.0.0.1:22',
  'Unexpected token at /app/a.js:3:4',
  'GET /index.html 200 12:00:01',
  'peer fe80::1:2:3',
])('%s is no frame', (line) => {
  expect(parseStack(line)).toEqual([]);
});

test("a message has all its lines, and Firefox's stack has none", () => {
  expect(
    parseStack(
      'starting\nError: boom\nCould not load https://x.test/api:12\n    at n (a.js:1:3)',
    )[0].message,
  ).toBe('Error: boom\nCould not load https://x.test/api:12');
  expect(parseStack('starting\nn@https://x.test/a.js:1:3')[0].message).toBeNull();
  expect(
    parseStack('{"message":"boom","stack":"n@https://x.test/a.js:1:3"}\n'.repeat(2)).map(outline),
  ).toEqual([{ message: 'boom' }, { message: 'boom' }]);
});

test('any tree of errors that Node prints is read back', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.record({
      text: fc.constantFrom('a', 'two\nlines', 'x: {1}'),
      code: fc.boolean(),
      cause: fc.option(tie('tree'), { freq: 2, maxDepth: 3 }),
      errors: fc.option(fc.array(tie('tree'), { minLength: 1, maxLength: 2 }), {
        freq: 2,
        maxDepth: 3,
      }),
    }),
  }));
  const make = ({ text, code, cause, errors }) => {
    const options = cause ? { cause: make(cause) } : {};
    const error = errors
      ? new AggregateError(errors.map(make), text, options)
      : new Error(text, options);
    return Object.assign(error, code && { code: 'E', data: { list: ['x'.repeat(80), 2] } });
  };
  const expected = (error) =>
    outline({
      message: String(error),
      cause: error.cause && expected(error.cause),
      errors: error.errors?.map(expected),
    });
  fc.assert(
    fc.property(tree, (shape) => {
      const error = make(shape);
      const text = `${inspect(error, { depth: null })}\nnext line\n`;
      expect(parseStack(text + text).map(outline)).toEqual([expected(error), expected(error)]);
    }),
    { seed: 3, numRuns: 150 },
  );
});

test('a cause without a stack is kept', () => {
  expect(parseStack(inspect(new Error('a', { cause: 'full' }))).map(outline)).toEqual([
    { message: 'Error: a', cause: { message: "'full'" } },
  ]);
});

const garbage = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' })
  .map((pieces) => pieces.join(''));

test('garbage never crashes the scanner, nor hides a trace that follows it', () => {
  fc.assert(
    fc.property(garbage, (text) => {
      expect(generated(`${text}\n\nok\nError: real\n    at real (real.js:7:9)\n`)).toContainEqual([
        'real',
        'real.js',
        7,
        9,
      ]);
      const bounds = locateFrames(text).flatMap(({ start, end }) => [start, end]);
      expect([0, ...bounds, text.length]).toEqual(
        [0, ...bounds, text.length].toSorted((left, right) => left - right),
      );
    }),
    { seed: 4, numRuns: 5000 },
  );
});

test('any bytes, in any chunks, come back from their blocks', async () => {
  const bytes = fc
    .array(fc.constantFrom(0, 0, 10, 13, 65, 0xc3, 0xa9, 0xd8, 0xfe, 0xff))
    .map((list) => Buffer.from(list));
  await fc.assert(
    fc.asyncProperty(fc.array(bytes), async (chunks) => {
      const output = [];
      for await (const block of readBlocks(
        (async function* () {
          yield* chunks;
        })(),
      ))
        output.push(bytesOf(block));
      expect(Buffer.concat(output)).toEqual(Buffer.concat(chunks));
    }),
    { seed: 5, numRuns: 500 },
  );
});

// Any step that took quadratic time would need hours for these, and so meet the test's time limit.
test('causes past the limit of depth become traces of their own', () => {
  const traces = parseStack(
    `Error: a\n    at f (a.js:1:2)\n${'Caused by: Error: b\n    at f (a.js:1:2)\n'.repeat(5099)}`,
  );
  expect(traces).toHaveLength(100);
});

test.each([
  'Error: 400 {"type":"error","message":"bad"}',
  `Error: ${JSON.stringify([{ code: 'invalid', path: ['a'] }], null, 2)}`,
  "AssertionError: differs\n  [\n    'p',\n+   'q'\n  ]",
])('a message that holds data is kept whole: %j', (message) => {
  expect(parseStack(`${message}\n    at n (a.js:1:3)`).map(outline)).toEqual([{ message }]);
});

test('stacks that Node prints as strings stay apart, in any quotes', () => {
  const messages = ['Error: a', "TypeError: reading 'b'", `Error: "c" and 'd'`];
  const text = messages
    .map((message) => inspect({ stack: `${message}\n    at n (${'/long'.repeat(20)}.js:1:3)` }))
    .join('\n');
  expect(parseStack(text).map(outline)).toEqual(messages.map((message) => ({ message })));
});

test("an error in another property doesn't take the cause", () => {
  const error = Object.assign(new Error('outer', { cause: new Error('real') }), {
    other: new Error('side'),
  });
  expect(parseStack(inspect(error)).map(outline)).toEqual([
    { message: 'Error: outer', cause: { message: 'Error: real' } },
    { message: 'other: Error: side' },
  ]);
});
