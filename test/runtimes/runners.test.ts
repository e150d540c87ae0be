import { bundled, compiled, direct, proveRunners } from '../support/runners.ts';
import { bun, deno, nodes, typescript7 } from './binaries.ts';

// Bun gives a field initialiser no frame.
const FIELD = /function Cart.size /;
// Deno maps a bundle itself, and so hides what the minifier did with wrappers.
const RESHAPED = /'wrapped'/;

proveRunners([
  ...nodes.flatMap(([name, node]) => [
    [`${name} stripping types`, 'types', direct('module', node, 'main.ts')],
    [`${name} with CommonJS`, 'cjs', direct('commonjs', node, 'main.js')],
    [`${name} with tsx`, 'jsx', direct('module', node, '--import', 'tsx', 'main.ts')],
    [`${name} with a minified bundle`, 'jsx', bundled({}, node)],
  ]),
  ['tsc 7', 'jsx', compiled('module', {}, [], typescript7)],
  ['Bun', 'jsx', direct('module', bun, 'main.ts'), FIELD],
  ['Bun with CommonJS', 'cjs', direct('commonjs', bun, 'main.js'), FIELD],
  ['Deno', 'jsx', direct('module', ...deno, 'main.ts')],
  ['Deno with a minified bundle', 'jsx', bundled({ packages: 'external' }, ...deno), RESHAPED],
]);
