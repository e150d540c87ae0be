import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { currentFunction, locals } from 'whereami-ts';
import { cleanEnvironment, IMPORT, printed, printedBy, project } from '../support/project.ts';
import { bundled, compiled, tersed } from '../support/runners.ts';

test('locals are the very values, of the frame that is asked for', () => {
  const object = {};
  function dive(depth, held) {
    if (depth > 0) return dive(depth - 1, held);
    return [locals(1), locals(3)];
  }
  const [near, far] = dive(4, object);
  expect([near.depth, far.depth]).toEqual([1, 3]);
  expect(near.held).toBe(object);
});

test('a variable that is not declared yet is left out, and an undefined one is not', () => {
  function f(missing) {
    const seen = locals();
    const late = 1;
    return [seen, () => late];
  }
  expect(f()[0]).toStrictEqual({ missing: undefined });
});

test('an awaiting frame has no locals', async () => {
  async function inner() {
    await null;
    return locals(1);
  }
  async function outer() {
    await inner();
  }
  await expect(outer()).rejects.toMatchObject({ name: 'WhereamiError' });
});

test('optimised code gives the right value or none', () => {
  const lines =
    printedBy(`function hot(index, dead) { const sum = index + dead; if (index === 3e6) debug.args(); return sum; }
    for (let index = 0; index <= 3e6; index++) hot(index, 7);`);
  expect(lines).toEqual([
    expect.stringMatching(/ index = (3000000|<unavailable>) \/ dead = (7|<unavailable>)/),
  ]);
});

test('at the top of a module they are its variables, without the imports', () => {
  expect(printedBy('const a = 1; let b = a + 1; debug.locals(); b++;')).toEqual([
    'debug info at main.mjs:1 / function <module> / a = 1 / b = 2',
  ]);
});

test('redact covers them, and a function compiled for an old target has them', () => {
  const place = project({
    'main.ts': `${IMPORT} configure({ redact: ['password'] });\nasync function f(user, password) { await null; debug.args(); return [user, password]; }\nf('ann', 'x');`,
  });
  expect(printed(place, compiled('commonjs', { target: 'es2016' })(place))).toEqual([
    "debug info at main.ts:2 / function f / user = 'ann' / password = [redacted]",
  ]);
});

test('minified names are never printed', () => {
  const place = project({
    'main.ts': `${IMPORT} globalThis.f = (first, second) => { debug.args(); return first + second; }; f(1, 2);`,
  });
  expect(printed(place, bundled({ packages: 'external', sourcemap: false })(place))).toEqual([
    expect.stringMatching(/function <unknown> \/ whereami: .*minified/),
  ]);
});

test('currentFunction is the very closure, or undefined among true twins', () => {
  const make = (tag) => () => [currentFunction(), tag];
  const [first, second, twin] = [make(1), make(2), make(2)];
  expect(first()[0]).toBe(first);
  expect([second()[0], twin()[0]]).toEqual([undefined, undefined]);
  class Cart {
    constructor() {
      this.made = currentFunction();
    }
    add() {
      return (() => currentFunction(1))();
    }
  }
  expect(new Cart().made).toBe(Cart);
  expect(new Cart().add()).toBe(Cart.prototype.add);
});

test('afterwards the Debugger is off and no global is left', () => {
  const code = `import { Session } from 'node:inspector'; import { locals } from 'whereami-ts';
    const before = Reflect.ownKeys(globalThis).length, open = new Set();
    const { connect, disconnect } = Session.prototype;
    Session.prototype.connect = function () { open.add(this); connect.call(this); };
    Session.prototype.disconnect = function () { open.delete(this); disconnect.call(this); };
    (function (a) { console.error(locals(), open.size, Reflect.ownKeys(globalThis).length - before); })(1);`;
  expect(printedBy(code)).toEqual(['{ a: 1 } 0 0']);
});

test('with a debugger attached it sees one pause that ends by itself', async () => {
  const place = project({
    'main.mjs': `${IMPORT}\nfunction f(a) { debug.args(); }\nprocess.stdin.once('data', () => f(1));`,
  });
  const child = spawn(process.execPath, ['--inspect=127.0.0.1:0', 'main.mjs'], {
    cwd: place.folder,
    env: cleanEnvironment(),
  });
  onTestFinished(() => child.kill());
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  await expect.poll(() => stderr, { timeout: 20_000 }).toMatch(/ws:\S+\n/);
  const socket = new WebSocket(/ws:\S+/.exec(stderr)[0]);
  const events = [];
  socket.on('message', (message) => events.push(JSON.parse(message).method ?? 'reply'));
  await once(socket, 'open');
  socket.send(JSON.stringify({ id: 1, method: 'Debugger.enable' }));
  await expect.poll(() => events, { timeout: 20_000 }).toContain('reply');
  child.stdin.write('go');
  await expect.poll(() => stderr, { timeout: 20_000 }).toContain('function f\na = 1\n');
  await expect
    .poll(() => events.filter((name) => /paused|resumed/.test(name)))
    .toEqual(['Debugger.paused', 'Debugger.resumed']);
  socket.terminate();
});

test('an argument that terser no longer passes is unavailable', () => {
  const place = project({
    'main.ts': `${IMPORT} function greet(user, times) { debug.args(); return times; } globalThis.kept = [greet, greet('ann', globalThis.Math.PI), greet('bob', 2)];`,
  });
  expect(printed(place, tersed({ packages: 'external' }, true)(place))[0]).toMatch(
    /user = ('ann'|<unavailable>) \/ times = 3.14/,
  );
});
