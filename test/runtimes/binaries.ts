import { resolve } from 'node:path';
import { binCommand } from '../../scripts/commands.js';
import { executableName } from '../../scripts/node-packages.js';

const installed = (path) => resolve('.runtimes/node_modules', path);

export const nodes = [22, 24, 26].map((major) => [
  `Node ${major}`,
  installed(executableName(`node${major}/bin/node`)),
]);
export const bun = installed('bun/bin/bun.exe');
export const deno = [installed(executableName('deno/deno')), 'run', '--allow-all', '--no-check'];
export const typescript7 = binCommand(installed('typescript'), 'tsc');
