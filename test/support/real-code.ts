import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Installed sources in several styles: TypeScript, old and new JavaScript, and declarations. */
const FOLDERS = [
  '@jridgewell/trace-mapping/src',
  '@jridgewell/gen-mapping/src',
  'terser/lib',
  'acorn/dist',
  'chalk/source',
  'semver/classes',
];

export function realSources() {
  return FOLDERS.flatMap((name) => {
    const folder = join('node_modules', name);
    return readdirSync(folder, { recursive: true })
      .filter((file) => /\.(ts|js)$/.test(file) && !file.endsWith('.d.ts'))
      .map((file) => ({
        file: join(folder, file),
        text: readFileSync(join(folder, file), 'utf8'),
      }));
  });
}

/** Every node of a Babel tree. */
export function* babelNodes(node) {
  if (typeof node?.type === 'string') yield node;
  for (const [key, child] of Object.entries(node ?? {})) {
    if (typeof child === 'object' && !/^(loc|extra|tokens)$|omments$/.test(key))
      yield* babelNodes(child);
  }
}
