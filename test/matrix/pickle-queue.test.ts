import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { findProgram } from '../support/programs.ts';
import { cleanEnvironment, project } from '../support/project.ts';

const redis = findProgram('redis-server');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

test.skipIf(!redis)(
  'every result arrives over Redis, though a worker is killed in mid-job',
  async () => {
    const port = await freePort();
    const start = (name, [command, ...parameters]) => {
      const files = name
        ? { [name]: readFileSync(`examples/queue/${name}`), 'package.json': { type: 'module' } }
        : {};
      const env = cleanEnvironment({ REDIS_PORT: port, PICKLE_KEY: 'secret' });
      const child = Object.assign(
        spawn(command, parameters, {
          cwd: project(files).folder,
          env,
          stdio: ['ignore', 'pipe', 'inherit'],
        }),
        { output: '' },
      );
      child.stdout.on('data', (chunk) => (child.output += chunk));
      onTestFinished(() => child.kill('SIGKILL'));
      return child;
    };
    const example = (name) => start(name, [process.execPath, '--import', 'tsx', name]);
    const server = start(undefined, [redis, '--port', port, '--bind', '127.0.0.1', '--save', '']);
    await expect.poll(() => server.output, { timeout: 30_000 }).toContain('Ready to accept');
    const [doomed, producer] = [example('worker.ts'), example('producer.ts')];
    await once(doomed.stdout, 'data');
    doomed.kill('SIGKILL');
    const survivor = example('worker.ts');
    await once(producer, 'close');
    expect(producer.output).toBe('[ 1, 4, 9, 16, 25, 36 ]\n');
    expect(survivor.output).toContain(doomed.output.trim().split('\n').at(-1));
  },
);
