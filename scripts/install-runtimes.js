// Installs the runtimes that `npm run test:runtimes` needs into .runtimes/, from npm.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { npmCommand } from './commands.js';
import { nodePackageName } from './node-packages.js';

const node = (version) => `npm:${nodePackageName()}@${version}`;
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
const [program, ...parameters] = npmCommand();
// Every Node has a command named `node`, so none is linked.
execFileSync(program, [...parameters, 'install', '--no-bin-links', '--prefer-offline'], {
  cwd: '.runtimes',
  stdio: 'inherit',
});
