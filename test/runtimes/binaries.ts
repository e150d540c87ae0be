import { resolve } from 'node:path';

const installed = (path) => resolve('.runtimes/node_modules', path);

export const nodes = [22, 24, 26].map((major) => [
  `Node ${major}`,
  installed(`node${major}/bin/node`),
]);
export const bun = installed('bun/bin/bun.exe');
export const deno = [installed('deno/deno'), 'run', '--allow-all', '--no-check'];
export const typescript7 = installed('typescript/bin/tsc');
