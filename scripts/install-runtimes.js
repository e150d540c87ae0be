// Installs the runtimes that `npm run test:runtimes` needs into .runtimes/, from npm.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';

const platform =
  process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform;
const node = (version) => `npm:node-${platform}-${process.arch}@${version}`;
const dependencies = {
  bun: '1.5.0',
  deno: '2.9.6',
  node22: node('22.24.0'),
  node24: node('24.24.0'),
  node26: node('26.15.0'),
  typescript: '7.1.2',
};

mkdirSync('.runtimes', { recursive: true });
// The install scripts of Bun and Deno only link the binary of the platform's own package.
const manifest = { private: true, dependencies, allowScripts: { bun: true, deno: true } };
writeFileSync('.runtimes/package.json', JSON.stringify(manifest));
// Every Node has a command named `node`, so none is linked.
execFileSync('npm', ['install', '--no-bin-links', '--prefer-offline'], {
  cwd: '.runtimes',
  stdio: 'inherit',
});
