import { setTimeout as sleep } from 'node:timers/promises';
import { inspect, promisify, types } from 'node:util';
import { beforeEach, expect, test } from 'vitest';
import { argNames, configure, debug, getSource, stack, traced, unwrap } from 'whereami-ts';

let lines;
beforeEach(() => {
  lines = [];
  const output = (text) => lines.push(text.replace(/ at \S+| \([\d.]+ ms\)/g, ''));
  configure({ output, enabled: true, layout: undefined, redact: undefined });
});

function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

test.each([true, false])('it changes nothing (enabled: %s)', (enabled) => {
  configure({ enabled });
  function Point(x, y = 0) {
    Object.assign(this, { x, y, target: new.target });
    return undefined;
  }
  Point[promisify.custom] = () => {};
  const Traced = traced(Point);
  class Sub extends Traced {}
  expect([new Traced(1).target, new Sub(1).target, new Traced(1) instanceof Point]).toEqual([
    Point,
    Sub,
    true,
  ]);
  expect([
    Traced.name,
    Traced.length,
    Traced[promisify.custom],
    unwrap(Traced),
    getSource(Traced),
  ]).toEqual(['Point', 1, Point[promisify.custom], Point, getSource(Point)]);
  const error = new Error('same');
  const object = {
    self: traced(function () {
      return this;
    }),
    fail: traced(() => {
      throw error;
    }),
    names: traced(() => argNames()),
  };
  expect(object.self()).toBe(object);
  expect(object.self.call(5)).toBe(5);
  expect(object.names(error, 1)).toEqual(['error', '1']);
  expect(object.fail).toThrow(error);
  expect(() => new object.fail()).toThrow(TypeError);
  expect(types.isAsyncFunction(traced(async () => {}))).toBe(true);
  expect(lines.length > 0).toBe(enabled);
});

test('concurrent calls keep their depth, and each return can be paired', async () => {
  const [first, second] = [gate(), gate()];
  const parse = traced((id) => id);
  const load = traced(async (id) => {
    await [first, second][id];
    return parse(id);
  });
  const pending = [load(0), load(1)];
  second.open();
  await pending[1];
  first.open();
  await pending[0];
  const id = Number(/#(\d+)/.exec(lines[1])[1]);
  expect(lines).toEqual([
    '→ load(id = 0)',
    `→ load(id = 1) #${id}`,
    `  → parse(id = 1) #${id + 1} in #${id}`,
    `  ← parse = 1 #${id + 1}`,
    `← load = 1 #${id}`,
    '  → parse(id = 0)',
    '  ← parse = 0',
    '← load = 0',
  ]);
});

test('a timer that outlives its call is not nested in it', async () => {
  const done = gate();
  const tick = traced((left) => void (left ? setTimeout(tick, 0, left - 1) : done.open()));
  tick(2);
  await done;
  expect(lines.filter((line) => line.startsWith('→ tick'))).toHaveLength(3);
});

test('a generator stays lazy and two-way', () => {
  const seen = [];
  const echo = traced(function* echo() {
    try {
      seen.push(yield 1);
    } catch (error) {
      seen.push(error);
    }
    try {
      yield 2;
    } finally {
      seen.push('closed');
    }
  });
  const [sent, thrown] = [echo(), echo()];
  expect([seen, sent.next(), sent.next('in'), sent.return(9)]).toEqual([
    ['in', 'closed'],
    { value: 1, done: false },
    { value: 2, done: false },
    { value: 9, done: true },
  ]);
  thrown.next();
  expect(thrown.throw('caught').value).toBe(2);
  expect(() => thrown.throw(new TypeError('out'))).toThrow('out');
  expect(lines.slice(2, 5)).toEqual(['↳ echo yielded 1', '↳ echo yielded 2', '← echo = 9']);
  expect(lines.at(-1)).toMatch(/^✗ echo threw TypeError: out #\d+$/);
});

test('an async generator reports each yield, and nests what it calls', async () => {
  const double = traced((value) => value * 2);
  const stream = traced(async function* stream() {
    await null;
    yield double(yield 1);
  });
  const running = stream();
  expect(
    [await running.next(), await running.next(4), await running.return(0)].map(
      ({ value }) => value,
    ),
  ).toEqual([1, 8, 0]);
  expect(lines).toEqual([
    '→ stream()',
    '↳ stream yielded 1',
    '  → double(value = 4)',
    '  ← double = 8',
    '↳ stream yielded 8',
    '← stream = 0',
  ]);
});

test('only a plain promise is watched; any other thenable comes back itself, unstarted', async () => {
  const pass = traced((value) => value, { args: false });
  // oxlint-disable-next-line unicorn/no-thenable -- the case under test
  const query = {
    then() {
      throw new Error('started');
    },
  };
  const others = [
    query,
    Object.assign(Promise.resolve(), { cancel() {} }),
    new (class extends Promise {})(() => {}),
  ];
  for (const other of others) expect(pass(other) === other).toBe(true);
  expect(await pass(sleep(1, 'late'))).toBe('late');
  expect(lines.at(-1)).toBe("← pass = 'late'");
});

test('printing does not trace, and an overflow is the RangeError of the program', () => {
  const Money = traced(
    class Money {
      [inspect.custom]() {
        return this.text();
      }
      text() {
        return '€1';
      }
      same() {
        return this;
      }
    },
  );
  new Money().same();
  expect(lines).toEqual(['→ Money.same()', '← Money.same = €1']);
  const dive = traced((depth) => dive(depth + 1));
  expect(() => dive(0)).toThrow(RangeError);
  expect(lines.at(-1)).toBe('✗ dive threw RangeError: Maximum call stack size exceeded');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThan(200);
});

test('when and minDuration choose the calls', async () => {
  const odd = traced((value) => value, { when: (value) => value % 2 });
  [1, 2].forEach((value) => odd(value));
  const inner = traced((wait) => wait && sleep(wait), { minDuration: 200 });
  const outer = traced(
    async (wait) => {
      inner(0);
      await inner(wait);
    },
    { minDuration: 200 },
  );
  await outer(250);
  await outer(0);
  expect(lines).toEqual([
    '→ odd(value = 1)',
    '← odd = 1',
    '→ outer(wait = 250)',
    '  → inner(wait = 250)',
    '  ← inner = undefined',
    '← outer = undefined',
  ]);
});

test('redact hides arguments, keys and results by name', () => {
  configure({ redact: ['password', /token/i] });
  const getToken = traced((user, password, { token, ttl }) => token);
  getToken('ann', 'secret', { token: 'secret', ttl: 1 });
  expect(lines).toEqual([
    "→ getToken(user = 'ann', password = [redacted], { token, ttl } = { token: [redacted], ttl: 1 })",
    '← getToken = [redacted]',
  ]);
});

test('the json layout gives one event a line, with call and parent ids', () => {
  configure({ layout: 'json' });
  const fail = traced(() => {
    throw new Error('two\nlines\x1b');
  });
  const outer = traced((count) => {
    debug(count);
    expect(fail).toThrow();
  });
  outer(1);
  const [call, printed, innerCall, thrown, returned] = lines.map((line) => JSON.parse(line));
  expect(call).toMatchObject({
    event: 'call',
    parent: null,
    depth: 0,
    function: 'outer',
    file: 'test/trace/traced.test.ts',
    values: [{ label: 'count', value: '1' }],
  });
  expect([printed.parent, innerCall.parent, thrown.id]).toEqual([call.id, call.id, innerCall.id]);
  expect(thrown).toMatchObject({ event: 'throw', error: 'Error: two\\nlines\\x1B' });
  expect(returned).toMatchObject({
    event: 'return',
    id: call.id,
    value: 'undefined',
    milliseconds: expect.any(Number),
  });
});

test.each([[[5]], [[null]], [[undefined]], [[{ slow: 1 }]], [[() => {}, { when: 1 }]]])(
  'traced refuses %j',
  (given) => {
    expect(() => traced(...given)).toThrow(expect.objectContaining({ name: 'WhereamiError' }));
  },
);

test('the functions that await a traced one stay on its stack', async () => {
  const load = traced(async () => {
    await null;
    return stack().map((frame) => frame.function);
  });
  async function main() {
    const names = await load();
    return names;
  }
  expect(await main()).toContain('main');
});

test('a prototype that is given to the wrapper counts', () => {
  const Point = traced(function () {});
  Point.prototype = { kind: 'point' };
  expect(new Point().kind).toBe('point');
});

test('redact hides a pattern that gives a key a hidden name', () => {
  configure({ redact: ['password'] });
  traced(({ pw: password }) => password.length)({ pw: 'secret' });
  expect(lines[0]).toContain('({ pw: password } = [redacted])');
});
