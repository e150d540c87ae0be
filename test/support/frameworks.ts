// Installs an app of fixtures/frameworks outside the checkout, starts its servers, and opens its pages.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { chromium } from 'playwright-core';
import { expect, inject } from 'vitest';
import { binCommand, npmCommand } from '../../scripts/commands.js';
import { nodes } from '../runtimes/binaries.ts';
import { findProgram } from './programs.ts';
import { cleanEnvironment, projectAt } from './project.ts';

/** Most of the frameworks need a later Node than this package does. */
export const node = Object.fromEntries(nodes)['Node 24'];

const ENVIRONMENT = {
  PATH: dirname(node) + delimiter + process.env.PATH,
  WHEREAMI_LAYOUT: 'line',
  NO_COLOR: '1',
  // Vitest sets this, and Nuxt then drops what `console.log` prints.
  TEST: '',
  DO_NOT_TRACK: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  WRANGLER_SEND_METRICS: 'false',
};

/** Variables that keep a tool off the network, even if it has no switch for that. */
export const OFFLINE = {
  NODE_OPTIONS: `--require ${JSON.stringify(resolve('test/support/offline.cjs'))}`,
};

/**
 * A fresh copy of an app, with the packed package installed. Its dependencies are kept from one run
 * to the next for as long as its lock file stays the same.
 */
export function installApp(name) {
  const fixture = join('fixtures/frameworks', name);
  const version = createHash('sha256')
    .update(readFileSync(join(fixture, 'package-lock.json')))
    .digest('hex');
  const folder = join(
    realpathSync(tmpdir()),
    'whereami-frameworks',
    `${name}-${version.slice(0, 8)}`,
  );
  mkdirSync(folder, { recursive: true });
  for (const entry of readdirSync(folder).filter((each) => each !== 'node_modules')) {
    rmSync(join(folder, entry), { recursive: true });
  }
  for (const stale of ['whereami-ts', '.vite', '.cache']) {
    rmSync(join(folder, 'node_modules', stale), { recursive: true, force: true });
  }
  cpSync(fixture, folder, { recursive: true });
  const place = projectAt(folder);
  const run = (command, env = {}) =>
    place.run(command, { env: { ...ENVIRONMENT, ...env }, timeout: 600_000 });
  const npm = (...parameters) =>
    run([
      npmCommand(),
      ...parameters,
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      '--ignore-scripts',
    ]);
  if (!existsSync(place.path('node_modules/.package-lock.json'))) npm('ci');
  npm('install', '--no-save', inject('tarball'));
  return {
    ...place,
    run,
    /** The start of a command that runs one of the app's own tools. */
    tool: (packageName, bin = packageName) => [
      node,
      binCommand(place.path(`node_modules/${packageName}`), bin).at(-1),
    ],
    serve: (commandFor, env) => serve(folder, commandFor, env),
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a server on the loopback address. `commandFor` gets the port, which is also in `PORT`. */
async function serve(cwd, commandFor, env = {}) {
  const port = String(await freePort());
  const [program, ...parameters] = commandFor(port).flat();
  const child = spawn(program, parameters, {
    cwd,
    env: cleanEnvironment({ ...ENVIRONMENT, PORT: port, HOST: '127.0.0.1', ...env }),
    stdio: ['ignore', 'pipe', 'pipe'],
    // A group of its own lets `stop` reach the processes that it starts.
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  const server = {
    url: `http://127.0.0.1:${port}`,
    /** What it has printed since the last `clear`. */
    output: () => stripVTControlCharacters(output),
    clear: () => void (output = ''),
    stop() {
      try {
        process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    },
  };
  const state = () =>
    fetch(`${server.url}/favicon.ico`).then(
      () => 'up',
      () => (child.exitCode === null ? server.output() : 'ended'),
    );
  await expect
    .poll(state, { timeout: 180_000, interval: 250 })
    .toMatch(/^(?:up|ended)$/)
    .catch((error) => {
      server.stop();
      throw error;
    });
  expect(child.exitCode, server.output()).toBeNull();
  return server;
}

export const launchBrowser = () =>
  chromium.launch({ executablePath: findProgram('chromium'), args: ['--disable-quic'] });

/** Opens a page, and collects what it logs and throws. It may load nothing but from the loopback address. */
export async function openPage(browser, url) {
  const page = await browser.newPage();
  let output = '';
  await page.route(
    ({ hostname }) => !['127.0.0.1', 'localhost'].includes(hostname),
    (route) => route.abort(),
  );
  page.on('console', (message) => (output += `${message.text()}\n`));
  page.on('pageerror', (error) => (output += `${error.stack}\n`));
  await page.goto(url, { timeout: 180_000 });
  return { page, output: () => output, clear: () => void (output = '') };
}
