import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { compiled } from '../support/runners.ts';

test('a source edited after the build is believed only where it agrees', () => {
  const source = `import { getSource, signature } from 'whereami-ts';
    export function f(a: number) { return a + 1; }
    function g(a: number) { return a; }
    console.log(String(signature(f)), getSource(f).includes('number'), String(signature(g)), signature(g).origin);`;
  const place = project({ 'main.ts': source });
  const command = compiled('module', {})(place);
  expect(place.run(command).stdout).toBe('(a: number) true (a: number) source\n');
  place.write({ 'main.ts': source.replace('a + 1', 'a + 2').replace('g(a:', 'g(b:') });
  expect(place.run(command).stdout).toBe('(a: number) false (a) runtime\n');
});
