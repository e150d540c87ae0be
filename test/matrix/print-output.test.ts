import { expect, test } from 'vitest';
import { IMPORT, project } from '../support/project.ts';

const MANY =
  "const text = 'é'.repeat(3000); for (let index = 0; index < 200; index++) debug(index, text);";
const shell = (code, pipeline, files = {}) =>
  project({ 'main.mjs': `${IMPORT} ${code}`, ...files }).run([
    'bash',
    '-c',
    `'${process.execPath}' main.mjs ${pipeline}`,
  ]).stdout;
const SLOW_COUNT = `2>&1 | (sleep 0.5; grep -c "^text = '$(printf 'é%.0s' {1..3000})'$")`;

test.each([
  ['process.exit()', 'process.exit();'],
  ['a crash', "throw new Error('crash');"],
  ['a kill', "process.kill(process.pid, 'SIGKILL');"],
])('nothing is lost to a slow pipe on %s', (_name, end) => {
  // Using process.stderr makes the pipe non-blocking.
  expect(shell(`console.error(''); ${MANY} ${end}`, SLOW_COUNT)).toBe('200\n');
});

test('nothing is lost from a worker', () => {
  const code =
    "import { Worker } from 'node:worker_threads'; new Worker('./worker.mjs').on('message', () => process.exit());";
  const worker = `${IMPORT} import { parentPort } from 'node:worker_threads'; ${MANY} parentPort.postMessage(0);`;
  expect(shell(code, SLOW_COUNT, { 'worker.mjs': worker })).toBe('200\n');
});

test('a closed pipe does not end the program', () => {
  const code = `${MANY} setTimeout(() => console.log('alive'), 50);`;
  expect(shell(code, '3>&1 2> >(head -c 1 >/dev/null) 1>&3')).toBe('alive\n');
});
