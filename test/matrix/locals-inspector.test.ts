import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { cleanEnvironment, IMPORT, printedBy, project } from '../support/project.ts';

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
