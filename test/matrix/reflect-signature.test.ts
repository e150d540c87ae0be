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

test("a parameter that a compiler invented is not shown as the source's", () => {
  const source =
    "const { traced } = require('whereami-ts');\nconst price = traced(async (item) => 1);\nprice('tea');";
  const loader = `const load = require.extensions['.js'];
    require.extensions['.js'] = (module, file) => file.endsWith('shop.js')
      ? module._compile(${JSON.stringify(source.replace('async (item) => 1', 'function (_x) { return 1; }'))}, file)
      : load(module, file);
    require('./shop.js');`;
  const place = project({ 'shop.js': source, 'main.cjs': loader });
  expect(place.run([process.execPath, 'main.cjs']).stderr).toMatch(
    /^→ <unknown>\(<arg 1> = 'tea'\)/,
  );
});
