import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { configure, createDebug, debug, traced } from 'whereami-ts';
import * as inBrowser from '../../src/entries/browser.ts';

const FILE = 'test/debug/time-and-stack.test.ts';
const lineWith = (mark) =>
  readFileSync(FILE, 'utf8')
    .split('\n')
    .findIndex((line) => line.endsWith(`// ${mark}`)) + 1;
const jsonOf = (options, make = createDebug) => {
  const print = make({ layout: 'json', ...options });
  return () => JSON.parse(print.format());
};

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  configure({ time: undefined, stack: undefined, output: undefined, depth: undefined });
});

test.each([
  ['block', '\n'],
  ['line', ' / '],
])('the %s layout has the callers under the place, and then the time', (layout, separator) => {
  const print = createDebug({ layout, stack: 2, time: true });
  const inner = (size) => print.format(size); // inner
  const outer = () => inner(1); // outer
  outer();
  const text = outer(); // test
  expect(text.split(separator)).toEqual([
    `debug info at ${FILE}:${lineWith('inner')}`,
    'function inner',
    `called from ${FILE}:${lineWith('outer')} outer()`,
    `called from ${FILE}:${lineWith('test')} <anonymous>()`,
    expect.stringMatching(/^time \d\d:\d\d:\d\d\.\d{3} \(\+\d+\.\d ms\)$/),
    'size = 1',
  ]);
});

test("callers start above the reported place, leave out the runtime's code, and may be awaiting", async () => {
  let result;
  const wrapper = jsonOf({ stack: 2, up: 1 });
  const listener = () => (result = wrapper());
  const sender = async () => {
    await Promise.resolve();
    new EventEmitter().on('event', listener).emit('event'); // sender
  };
  const waiter = async () => void (await sender());
  await waiter();
  expect(result.function).toBe('listener');
  expect(result.stack).toEqual([
    { file: FILE, line: lineWith('sender'), column: 46, function: 'sender' },
    expect.objectContaining({ function: 'waiter', awaiting: true }),
  ]);
});

test('a caller without a source is unknown, with the reason', () => {
  const { stack, reason } = new Function('print', 'return print()')(jsonOf({ stack: 2 }));
  expect(stack).toMatchObject([{ file: '<unknown>', line: null }, { file: FILE }]);
  expect(reason).toMatch(/^a caller is unknown, because it is code from eval/);
});

test("a browser's callers are marked as compiled", () => {
  const { stack } = jsonOf({ stack: 1 }, inBrowser.createDebug)();
  expect(stack).toMatchObject([{ file: expect.stringContaining(FILE), compiled: true }]);
});

test.each([
  ['Node', createDebug],
  ['a browser', inBrowser.createDebug],
])('fake timers move neither clock: %s', async (_name, make) => {
  const [print, before] = [jsonOf({ time: true }, make), Date.now()];
  const pause = new Promise((resolve) => setTimeout(resolve, 0)).then(() =>
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20),
  );
  vi.useFakeTimers({ now: 0 });
  print();
  vi.advanceTimersByTime(1e9);
  await pause;
  const { time, elapsed } = print();
  expect(Date.parse(time)).toBeGreaterThanOrEqual(before);
  expect(elapsed).toBeGreaterThan(15);
  expect(elapsed).toBeLessThan(1e6);
});

test('traced lines stay as they are, and a debug call between them is indented whole', () => {
  const texts = [];
  configure({ time: true, stack: 1, output: (text) => texts.push(text) });
  const work = traced(() => void debug());
  work();
  expect(texts).toEqual([
    expect.stringMatching(/^→ work\(\) at \S+$/),
    expect.stringMatching(/^ {2}debug .*\n {2}function work\n {2}called from test.*\n {2}time .*$/),
    expect.stringMatching(/^← work = undefined \(\S+ ms\)$/),
  ]);
});

test.each([{ time: 1 }, { stack: true }, { stack: -1 }])('refuses %j', (options) => {
  expect(() => configure(options)).toThrow(/Pass (true or false|a whole number)/);
});

test.each([
  ['0', undefined, '{ a: [Object] }'],
  ['Infinity', undefined, '{ a: { b: { c: { d: 1 } } } }'],
  ['0', 1, '{ a: { b: [Object] } }'],
])('WHEREAMI_DEPTH=%s with the option %s', (variable, depth, value) => {
  vi.stubEnv('WHEREAMI_DEPTH', variable);
  configure({ depth });
  const text = createDebug({ layout: 'json' }).format({ a: { b: { c: { d: 1 } } } });
  expect(JSON.parse(text).values[0].value).toBe(value);
});

test('wrong variables are ignored, and reported once', () => {
  vi.stubEnv('WHEREAMI_DEPTH', '-1').stubEnv('WHEREAMI_LAYOUT', 'tree');
  configure({});
  const [first, second] = [1, 2].map(() => debug.format({ a: { b: 1 } }));
  expect(first).toMatch(
    /\nwhereami: WHEREAMI_LAYOUT is "tree".* WHEREAMI_DEPTH is "-1"; set it to/,
  );
  expect(second).toMatch(/\n\{ a: \{ b: 1 \} \}$/);
});
