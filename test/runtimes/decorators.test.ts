import { expect, test } from 'vitest';
import { proveDecorators, withoutTimes } from '../support/decorators.ts';
import { project } from '../support/project.ts';
import { compiled } from '../support/runners.ts';
import { bun, deno, nodes, typescript7 } from './binaries.ts';

const builtFor = (node) => (options) => (place) => [
  node,
  compiled('module', options, [], typescript7)(place).at(-1),
];

proveDecorators(nodes.map(([name, node]) => [`tsc 7 on ${name}`, builtFor(node)]));

test.each([
  ['Bun', [bun]],
  ['Deno', deno],
])('%s traces with the names of the running text', (_name, command) => {
  const code = `import { traced } from 'whereami-ts';
    class Cart {
      @traced async add(item: string) { await null; const cost = price(item); return cost * 2; }
    }
    const price = traced(function price(item: string) { return item.length; });
    await new Cart().add('tea');`;
  expect(withoutTimes(project({ 'main.mts': code }).run([...command, 'main.mts']).stderr)).toBe(
    "→ Cart.add(item = 'tea') at main.mts:6\n  → price(item = 'tea') at main.mts:3\n  ← price = 3 (… ms)\n← Cart.add = 6 (… ms)\n",
  );
});
