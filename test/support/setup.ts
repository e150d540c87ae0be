// Packs the package and installs it outside the checkout, once for all tests.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

/** What fixtures and their runners import, besides the package. */
const LINKED = [
  'vitest',
  '@vitest',
  '@swc-node',
  '@types/node',
  'reflect-metadata',
  'bullmq',
  'ioredis',
  'chalk',
  'semver',
  'vue',
  'svelte',
  'ts-jest',
  'ts-node',
  'tsx',
  'typescript',
];

export default function setup({ provide }) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'whereami-')));
  const npm = (parameters, cwd) => execFileSync('npm', parameters, { cwd, encoding: 'utf8' });
  const packed = npm(['pack', '--ignore-scripts', '--silent', '--pack-destination', home], '.');
  const tarball = join(home, packed.trim().split('\n').at(-1));
  writeFileSync(join(home, 'package.json'), '{}');
  npm(['install', '--prefer-offline', '--no-audit', '--no-fund', tarball], home);
  for (const name of LINKED) {
    const link = join(home, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  provide('home', home);
  provide('tarball', tarball);
  return () => rmSync(home, { recursive: true, force: true });
}
