// Builds and packs the package, and installs it outside the checkout, once for all suites of a run.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { npmCommand } from '../../scripts/commands.js';

/** What fixtures and their runners import, besides the package. */
const LINKED = [
  'vitest',
  '@vitest',
  '@swc-node',
  '@types/node',
  'reflect-metadata',
  'bullmq',
  'ioredis',
  'pino',
  'chalk',
  'semver',
  'source-map-support',
  'vue',
  'svelte',
  'ts-jest',
  'ts-node',
  'tsx',
  'typescript',
];

function npm(parameters, cwd) {
  const [program, ...command] = [...npmCommand(), ...parameters];
  return execFileSync(program, command, { cwd, encoding: 'utf8' });
}

function install() {
  execFileSync(process.execPath, ['scripts/build/index.js'], { stdio: 'inherit' });
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'whereami-')));
  const packed = npm(['pack', '--ignore-scripts', '--silent', '--pack-destination', home], '.');
  const tarball = join(home, packed.trim().split('\n').at(-1));
  writeFileSync(join(home, 'package.json'), '{}');
  npm(
    ['install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', tarball],
    home,
  );
  for (const name of LINKED) {
    const link = join(home, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  return { home, tarball };
}

export default function setup({ provide }) {
  // Each suite loads its own copy of this module, so only a global can be shared among them.
  const { home, tarball } = (globalThis.installedPackage ??= install());
  provide('home', home);
  provide('tarball', tarball);
  return () => rmSync(home, { recursive: true, force: true });
}
