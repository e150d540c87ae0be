import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findFrames, formatFrame } from '../../src/dump/parse/formats.ts';
import { locateFrames } from '../../src/dump/parse/locate-frames.ts';
import { renderTrace } from '../../src/dump/render/text.ts';
import { parseStack, symbolicate } from '../../src/entries/dump.ts';
import { parseFrame } from '../../src/stack/parse-frame.ts';
import { knownTrace, TRACE_FORMATS } from '../support/trace-formats.ts';

const PREFIXES = {
  none: () => '',
  'a time stamp': (index) => `2026-01-02T10:15:${10 + index}.123Z `,
  'Docker Compose': () => 'web-1  | ',
  Kubernetes: () => '2026-01-02T10:15:30.1Z stderr F ',
  pm2: () => '0|api      | ',
  Turborepo: () => 'api:start: ',
  syslog: () => 'Jan  2 10:15:30 host node[12]: ',
  Heroku: () => '2026-01-02T10:15:30.1+00:00 app[web.1]: ',
  'a mail quote': () => '> > ',
};

const read = (text) =>
  parseStack(text).map(({ message, frames }) => ({
    message,
    frames: frames.map(({ generated }) => generated),
  }));
/** Each trace as its message and then its frames' names, with the line of those that have one. */
const outline = (...lines) =>
  read(lines.join('\n')).map(({ message, frames }) => [
    message,
    ...frames.map((frame) => (frame.line ? `${frame.function}:${frame.line}` : frame.function)),
  ]);

describe.each(Object.entries(TRACE_FORMATS))('%s', (_name, format) => {
  test('any trace is read back, twice in a row and inside every prefix', () => {
    fc.assert(
      fc.property(knownTrace, (trace) => {
        const expected = { message: trace.message, frames: format.frames(trace) };
        const lines = ['listening', ...format.lines(trace), ...format.lines(trace), 'done'];
        for (const prefix of Object.values(PREFIXES)) {
          const text = lines.map((line, index) => prefix(index) + line).join('\n');
          expect(read(text), text).toEqual([expected, expected]);
        }
      }),
      { seed: 14, numRuns: 12 },
    );
  });

  test('a frame that is written back keeps its format', () => {
    for (const trace of fc.sample(knownTrace, { seed: 15, numRuns: 5 })) {
      for (const line of format.lines(trace)) {
        const [found] = findFrames(line);
        if (!found?.frame.column) continue;
        expect(locateFrames(line), line).toHaveLength(1);
        const text = formatFrame(found, line.slice(found.start, found.end), 'run', '/src/a.ts:7:8');
        const [again] = findFrames(line.slice(0, found.start) + text + line.slice(found.end));
        expect(again?.frame, text).toMatchObject({ file: '/src/a.ts', line: 7, column: 8 });
      }
    }
  });
});

describe('a line that is not understood', () => {
  const [A, B] = ['    at a (a.js:1:2)', '    at b (b.js:3:4)'];

  test.each(['    at <Jasmine>', '    ~~ 2 frames hidden ~~', '<truncated>', 'some other words'])(
    'stays between two frames: %j',
    (line) => {
      const name = line.trim().replace('at ', '');
      expect(outline('Error: x', A, line, B)).toEqual([['Error: x', 'a:1', name, 'b:3']]);
    },
  );

  test.each([
    ['Error: x\n    at odd [place 7]\n    at a (a.js:1:2)', ['Error: x', 'odd [place 7]', 'a:1']],
    ['Error: x\n    at div\n    at p\n    at a (a.js:1:2)', ['Error: x', 'div', 'p', 'a:1']],
    [
      'Error: x\nf@debugger eval code:1:7\na@a.js:1:2',
      ['Error: x', expect.stringMatching(/^f/), 'a:1'],
    ],
    ['Error: x\neval code\na@a.js:1:2', ['Error: x', 'eval code', 'a:1']],
    ['Error: x\n ❯ odd one\n ❯ a a.js:1:2', ['Error: x', 'odd one', 'a:1']],
  ])('stays as the throwing frame: %j', (text, expected) => {
    expect(outline(text)).toEqual([expected]);
  });

  test('stays as the last frame, also of an error with a cause', () => {
    expect(outline('Error: x', A, '    at div', 'done')).toEqual([['Error: x', 'a:1', 'div']]);
    const [trace] = parseStack(
      `Error: x\n${A}\n    at odd one {\n  [cause]: Error: y\n  ${B}\n      at p\n}`,
    );
    expect([trace.frames.length, trace.cause.frames.length]).toEqual([2, 2]);
  });

  test('is not joined to the line after it', () => {
    expect(outline('Error: x', A, '    at f (odd)', 'done')).toEqual([
      ['Error: x', 'a:1', 'f (odd)'],
    ]);
  });

  test('stays between frames that are indented differently, as in Jest', () => {
    expect(outline('Error: x', `    ${A}`, '    ~ odd ~', B)).toEqual([
      ['Error: x', 'a:1', '~ odd ~', 'b:3'],
    ]);
  });

  test('counts towards the limit of frames', () => {
    const [{ frames }] = read(`Error: x\n${A}\n${'    at an odd one\n'.repeat(11_000)}`);
    expect(frames.length).toBeLessThan(10_010);
  });

  test('may be one of many', () => {
    const divs = Array(200).fill('    at div');
    expect(read(['Error: x', A, ...divs, B].join('\n')).map(({ frames }) => frames.length)).toEqual(
      [202],
    );
  });

  test.each(['Boom: custom', 'Trace', 'TypeError: y', 'WARN slow query', 'load failed'])(
    'is not the message %j',
    (message) => {
      expect(outline('Error: x', A, message, B)).toEqual([
        ['Error: x', 'a:1'],
        [message, 'b:3'],
      ]);
    },
  );

  test('is not what comes between two copies of a stack', () => {
    expect(outline('no stock', A, B, 'no stock', A, B)).toHaveLength(2);
  });
});

test.each([
  [
    "Chrome's console, with its async part",
    `app.js:1 Uncaught (in promise) TypeError: x
s @ app.js:1
(anonymous) @ VM12:2
Promise.then (async)
load\t@\tapp.js:3
setTimeout
await in start
(anonymous) @ (index):4`,
    [
      'TypeError: x',
      's:1',
      '(anonymous):2',
      'Promise.then (async)',
      'load:3',
      'setTimeout',
      'await in start',
      '(anonymous):4',
    ],
  ],
  [
    "Safari's console",
    '[Error] TypeError: x\n\treduce\n\ts (app.js:1:218)\n\tforEach\n\tGlobal Code (app.js:2:5)\n\tpromiseReactionJob',
    ['TypeError: x', 'reduce', 's:1', 'forEach', 'Global Code:2', 'promiseReactionJob'],
  ],
  [
    "Firefox's console",
    'Uncaught TypeError: x\n    s https://x.test/app.js:1\n    AsyncFunctionNext self-hosted:804\n    promise callback*m https://x.test/app.js:2\napp.js:1:218',
    ['TypeError: x', 's:1', 'AsyncFunctionNext self-hosted:804', 'promise callback*m:2'],
  ],
  [
    'React 16',
    'Warning: Each child needs a key.\n    in li (at List.js:7)\n    in div\n    in List (created by App)\n    in App',
    ['Warning: Each child needs a key.', 'li:7', 'div', 'List (created by App)', 'App'],
  ],
  [
    'an early Karma',
    'Uncaught TypeError: x\n  at /srv/tests.bundle.js:559:0 <- webpack:///src/a.jsx:41:8',
    ['TypeError: x', 'null:559'],
  ],
  [
    'TAP with a path that has spaces',
    '  error: |-\n    two\n    lines\n  stack: |-\n    /my shop/a.js:1:2\n    async file:///b.js:3:4\n    async Promise.all (index 0)\n  ...',
    ['two\nlines', 'null:1', 'null:3', 'Promise.all'],
  ],
])('%s', (_name, text, expected) => {
  expect(outline(text)).toEqual([expected]);
});

test("Firefox's console gives the throwing frame its column in the last line", () => {
  const [{ frames }] = read('TypeError: x\n    s https://x.test/app.js:1\napp.js:1:218');
  expect(frames).toMatchObject([{ function: 's', line: 1, column: 218 }]);
});

test("Karma's own original is used where no map is found", async () => {
  const [{ frames }] = await symbolicate('at s (src/a.ts:3:4 <- gone.js:1:2)');
  expect(frames).toMatchObject([
    { generated: { file: 'gone.js' }, original: { file: 'src/a.ts', line: 3, column: 4 } },
  ]);
});

test.each([
  "→ price(item = 'tea') at app/page.tsx:10",
  '  → Cart.make() at src/main.ts:31 (compiled)',
  "→ f(a = 'thrown at b.js:3', n = 2) at src/main.ts:31",
  'debug info at src/main.ts:13 (compiled)\nfunction Cart.add\ncost = 4',
  'standup@10:30',
  'npm i left-pad@1:2 now',
  'Checked:\n  config (tsconfig.json:3:4)',
  'Routes\n  GET https://x.test/items:12',
  ' ❯ test/cart.test.ts (3 tests | 1 failed) 31ms',
  'look at this (index.js)',
  '    at noon\n    in time',
])('%j holds no trace', (text) => {
  expect(parseStack(text)).toEqual([]);
});

describe('evaluated code', () => {
  const EVAL = 'at eval (eval at s (/app.js:1:218), <anonymous>:3:12)';

  test.each([
    [EVAL, '/a.ts:4:28', 'at eval (eval at price (/a.ts:4:28), <anonymous>:3:12)'],
    [
      'at f (eval at g (eval at s (/app.js:1:218)), <anonymous>:3:12)',
      '/a.ts:4:28',
      'at f (eval at g (eval at price (/a.ts:4:28)), <anonymous>:3:12)',
    ],
    ['f@http://h/app.js line 9 > eval:3:12', '/a.ts:4', 'f@/a.ts line 4 > eval:3:12'],
  ])('%s keeps its own position', (text, location, rewritten) => {
    expect(parseStack(text)[0].frames[0].evaluated).toMatchObject({ line: 3, column: 12 });
    expect(formatFrame(findFrames(text)[0], text, 'price', location)).toBe(rewritten);
  });

  test('is shown with its creator, and a single frame has no heading', () => {
    const original = { function: 'price', file: 'a.ts', line: 4, column: 28 };
    const trace = { message: null, frames: [{ generated: parseFrame(EVAL), original }] };
    const options = { context: 0, all: false, width: 80, paint: (_style, text) => text };
    expect(renderTrace(trace, options)).toEqual([
      'at eval (evaluated code, 3:12), created at price (a.ts:4:28)',
    ]);
  });
});

// Each of these lines is as long as a frame may be, so a slow pattern would meet the time limit.
test.each([
  ' <- ',
  ' @ ',
  '❯ ',
  '  a (',
  '  in ',
  ' — ',
  '  a://',
  '  /a ',
  ':1',
  '"',
  '@',
  '  async ',
])('many lines full of %j end', (piece) => {
  const line = `at ${piece.repeat(4000 / piece.length)}:1:2 x\n${piece.repeat(4000 / piece.length)}:1:2\n`;
  expect(read(`${line.repeat(20)}\nError: real\n    at real (real.js:7:9)`).at(-1).message).toBe(
    'Error: real',
  );
});
