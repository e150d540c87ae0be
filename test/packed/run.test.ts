import { expect, test } from 'vitest';
import { project, whereamiCommand } from '../support/project.ts';
import { watchedModule } from '../support/run.ts';

const whereami = (files, ...words) => project(files).attempt([whereamiCommand(), ...words]);

test('a crash shows its variables, and the exit status is the same', () => {
  const { stderr, status } = watchedModule(
    'function half(n) {\n  throw new Error(`odd`);\n}\nhalf(3);',
  );
  expect(status).toBe(1);
  expect(stderr).toContain('Error: odd\n  at half (main.mjs:2:3)\n');
  expect(stderr).toContain('      n = 3\n');
});

test.each([
  [[], 2, 'No command was given. Put it after --'],
  [['--at', 'cart.ts', '--', 'node'], 2, '--at is "cart.ts". Give a file and a line'],
  [['--cought', '--', 'node'], 2, "Unknown option '--cought'. See whereami run --help"],
  [['--', 'no-such-program'], 127, 'cannot run no-such-program: no such command'],
  [['--', './app.js'], 126, 'start it through its runner'],
  [['--', 'true'], 0, 'the command started no process of Node'],
])('whereami run %j says what is wrong', (words, status, message) => {
  expect(whereami({ 'app.js': '' }, 'run', ...words)).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});

test('a file named run is still a log, unless a command follows', () => {
  const logs = {
    run: 'Error: one\n    at a (a.js:1:1)\n',
    'other.log': 'Error: two\n    at b (b.js:1:1)\n',
  };
  expect(whereami(logs, 'run', 'other.log').stdout).toMatch(/Error: one[^]*Error: two/);
  expect(whereami(logs, 'run', '--', 'other.log').stdout).toMatch(/Error: one[^]*Error: two/);
  expect(whereami(logs, 'run', '--', process.execPath, '-p', '1').stdout).toBe('1\n');
});
