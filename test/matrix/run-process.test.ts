// The program under `whereami run` is otherwise the same.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { cleanEnvironment, project, whereamiCommand } from '../support/project.ts';
import { countOf, proveNativeRethrows, watched, watchedModule } from '../support/run.ts';
import { node } from '../support/runners.ts';
import { finalScreen } from '../support/terminal.ts';

/** Starts `whereami run` in a process group of its own, and waits until the output has `ready`. */
async function start(code, { flags = [], nodeFlags = [], ready = 'ready' } = {}) {
  const [program, ...parameters] = [
    ...whereamiCommand(),
    'run',
    ...flags,
    '--',
    node,
    ...nodeFlags,
    'main.mjs',
  ];
  const cwd = project({ 'main.mjs': code }).folder;
  const child = spawn(program, parameters, { cwd, env: cleanEnvironment(), detached: true });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const closed = once(child, 'close');
  const waitFor = (text) => expect.poll(() => output, { timeout: 60_000 }).toContain(text);
  await waitFor(ready);
  return { child, closed, waitFor, output: () => output };
}

test('it needs no installed package, and passes on input, output, arguments and the exit status', () => {
  const code = `import { readFileSync } from 'node:fs';
    process.stdout.write(readFileSync(0)); console.error(process.argv.slice(2), process.execArgv); process.exitCode = 7;`;
  const input = Buffer.from([0, 255, 13, 10]);
  const place = project({ 'main.mjs': code }, tmpdir());
  const result = watched(place, [], [node, 'main.mjs', '--at', 'a b', '$HOME'], {
    input,
    encoding: 'latin1',
  });
  expect([result.stdout, result.stderr, result.status]).toEqual([
    input.toString('latin1'),
    "[ '--at', 'a b', '$HOME' ] []\n",
    7,
  ]);
});

test("the program's handlers and globals are its own, no port is open, and nothing is left behind", () => {
  const code = `import { url } from 'node:inspector';
    const events = ['uncaughtException', 'unhandledRejection', 'uncaughtExceptionMonitor', 'exit', 'SIGINT'];
    console.log(events.map((name) => process.listenerCount(name)), Reflect.ownKeys(globalThis).length, url());
    console.log(process.getActiveResourcesInfo(), Error.stackTraceLimit);
    process.on('uncaughtException', (error) => console.log('handled', error.message));
    process.on('unhandledRejection', (error) => console.log('rejected', error.message));
    setTimeout((n) => { debugger; throw new Error('a'); }, 1, 1);
    setTimeout(async (n) => { /(b+)/.test('abbc'); try { null.x; } catch {} throw new Error(RegExp.$1); }, 20, 2);`;
  const place = project({ 'main.mjs': code, 'temporary/.keep': '' });
  const result = watched(place, [], [node, 'main.mjs'], {
    env: { TMPDIR: place.path('temporary') },
  });
  expect([result.stdout, result.status]).toEqual([place.run([node, 'main.mjs']).stdout, 0]);
  expect(result.stderr).toMatch(/uncaught error[^]*n = 1[^]*unhandled rejection[^]*n = 2/);
  expect(readdirSync(place.path('temporary'))).toEqual(['.keep']);
});

test('its own NODE_OPTIONS still hold, and the package may lie in a folder with spaces and quotes', () => {
  const place = project({
    'main.cjs': 'console.log(globalThis.mark, Error.stackTraceLimit);',
    'my mark.cjs': 'globalThis.mark = 1;',
  });
  const env = { NODE_OPTIONS: '--require "./my mark.cjs" --stack-trace-limit=3' };
  const copy = place.path('a "b" c');
  place.run(['cp', '-r', whereamiCommand()[1].replace(/\/dist\/cli\.js$/, ''), copy]);
  const { stdout } = place.run(
    [node, `${copy}/dist/cli.js`, 'run', '--console', node, 'main.cjs'],
    { env },
  );
  expect(stdout).toBe('main.cjs:1 <module>() globalThis.mark = 1, Error.stackTraceLimit = 3\n');
});

proveNativeRethrows(node);

test('a throw in a module that is part of a cycle draws no warning', () => {
  const place = project({
    'a.cjs': "require('./b.cjs');",
    'b.cjs': "require('./a.cjs'); try { require.resolve('none'); } catch {}",
  });
  expect(watched(place, [], [node, 'a.cjs']).stderr).toBe('');
});

describe('signals', () => {
  const COUNTING = `let count = 0;
    for (const name of ['SIGINT', 'SIGTERM', 'SIGUSR2']) process.on(name, () => console.log(name, ++count));
    process.stdin.resume().on('end', () => console.log('total', count));
    console.log('ready');`;

  test('each arrives once, whether it is sent to the process or to its group', async () => {
    const { child, closed, waitFor, output } = await start(COUNTING);
    const sent = [
      [1, 'SIGINT'],
      [-1, 'SIGINT'],
      [-1, 'SIGTERM'],
      [1, 'SIGTERM'],
      [1, 'SIGUSR2'],
    ];
    for (const [index, [sign, signal]] of sent.entries()) {
      process.kill(sign * child.pid, signal);
      await waitFor(`${signal} ${index + 1}`);
    }
    child.stdin.end();
    expect(await closed).toEqual([0, null]);
    expect(output()).toContain('total 5');
  });

  test.each(['SIGTERM', 'SIGINT', 'SIGKILL'])(
    '%s ends the program, and the command by the same signal',
    async (signal) => {
      const { child, closed, output } = await start(
        "console.log(JSON.parse(process.env.WHEREAMI_RUN).folder, 'ready'); setInterval(() => {}, 1000);",
      );
      child.kill(signal);
      // The pipes close only once the program has gone too.
      expect(await closed).toEqual([null, signal]);
      await expect.poll(() => existsSync(output().split(' ')[0])).toBe(false);
    },
  );

  test('on a terminal, the program has that terminal, and Ctrl+C reaches it once', async () => {
    const code = `let count = 0;
      process.on('SIGINT', () => { count++; setTimeout(() => { console.log('count', count); process.exit(); }, 500); });
      console.log('terminal', process.stdin.isTTY, process.stdout.columns); setInterval(() => {}, 1000);`;
    const command = [whereamiCommand(), 'run', '--at', 'none.js:1', '--', node, 'main.mjs'];
    const { text } = await finalScreen(project({ 'main.mjs': code }), command, {
      until: 'terminal true 120',
      keys: ['C-c'],
    });
    expect(text).toMatch(/count 1\nwhereami: --at none.js:1: no such file/);
  });
});

describe('beside an attached debugger', () => {
  const PROGRAM = `function f(n) {
      console.log(n);
      try { null.x; } catch {}
    }
    process.stdin.once('data', () => { f(1); f(2); setTimeout(() => { console.log('done'); }, 1); });`;

  test.each([
    ['from the start', ['--inspect=127.0.0.1:0'], ''],
    ['later on', [], "(await import('node:inspector')).open(0, '127.0.0.1');"],
  ])('%s, it says what it cannot do, and nothing waits', async (_name, nodeFlags, opening) => {
    const flags = ['--caught', '--console', '--at', 'main.mjs:2'];
    const { child, waitFor, output } = await start(PROGRAM + opening, {
      flags,
      nodeFlags,
      ready: 'For help',
    });
    const socket = new WebSocket(/ws:\/\/127\.0\.0\.1\S+/.exec(output())[0]);
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
    socket.send(JSON.stringify({ id: 1, method: 'Debugger.enable' }));
    await new Promise((done) =>
      socket.on('message', (text) => JSON.parse(text).id === 1 && done()),
    );
    child.stdin.write('go');
    await waitFor('done');
    expect(countOf(output(), "a debugger's port is open")).toBe(1);
    expect(countOf(output(), 'debug info at main.mjs:2')).toBe(2);
    expect(output()).toContain('main.mjs:2 f() n = 2');
  });
});

test("a worker's error is shown once, though it ends its parent too", () => {
  const { stderr, status } = watchedModule(
    "import { Worker } from 'node:worker_threads'; new Worker('./work.mjs');",
    [],
    {
      'work.mjs': 'function f(n) { null.x; } f(1);',
    },
  );
  expect([status, countOf(stderr, 'whereami: '), countOf(stderr, '      n = 1\n')]).toEqual([
    1, 1, 1,
  ]);
});

test('under the permission model, the command runs as it is', () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const { stdout, stderr } = watched(project(), [], [node, flag, '-p', '1 + 1']);
  expect(stdout).toBe('2\n');
  expect(stderr).toContain('permission model forbids the inspector');
});
