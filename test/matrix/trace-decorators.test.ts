import { transformSync } from '@swc/core';
import { expect, test } from 'vitest';
import { proveDecorators } from '../support/decorators.ts';
import { project, tool } from '../support/project.ts';
import { compiled, node, withType } from '../support/runners.ts';

const tsx = (options) => (place) => (withType(place, 'module', options), [tool('tsx'), 'main.ts']);
const tsc = (options) => compiled('module', options);
const swc =
  ({ experimentalDecorators: legacyDecorator }) =>
  (place) => {
    const transform = legacyDecorator
      ? { legacyDecorator, useDefineForClassFields: false }
      : { decoratorVersion: '2022-03' };
    const jsc = { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform };
    const { code } = transformSync(place.read('main.ts'), {
      filename: 'main.ts',
      swcrc: false,
      sourceMaps: 'inline',
      jsc,
    });
    place.write({ 'main.mjs': code });
    return [node, 'main.mjs'];
  };

proveDecorators([
  ['tsc', tsc],
  ['esbuild', tsx],
  ['swc', swc],
]);

const run = (runner, options, code) => {
  const place = project({ 'main.ts': `import { traced } from 'whereami-ts';\n${code}` });
  return place.attempt(runner(options)(place));
};

test.each([
  [tsc, false],
  [tsc, true],
  [tsx, false],
  [tsx, true],
])(
  'a field of data is refused when the class is defined (%#)',
  (runner, experimentalDecorators) => {
    const { stderr, stdout } = run(
      runner,
      { experimentalDecorators },
      'class Cart { @traced size = 5; }\nconsole.log(Cart);',
    );
    expect(stderr).toContain('@traced stands on size, which is not a function');
    expect(stdout).toBe('');
  },
);

test.each([tsc, tsx])(
  'a field that an experimental decorator cannot reach gets a remedy (%#)',
  (runner) => {
    const { stderr, status } = run(
      runner,
      { experimentalDecorators: true },
      'class Cart { @traced pay = () => 1; }\nnew Cart().pay();',
    );
    expect([status, stderr]).toEqual([0, expect.stringContaining('write pay = traced(…)')]);
  },
);

test("another decorator's metadata and wrapper stay", () => {
  const code = `import 'reflect-metadata';
    const route = (_holder, _key, descriptor) => { Reflect.defineMetadata('path', '/add', descriptor.value); };
    const twice = (_holder, _key, descriptor) => { const inner = descriptor.value; descriptor.value = function (...all) { return 2 * inner.apply(this, all); }; };
    class Cart {
      @traced @route add(count: number) { return count; }
      @traced @twice pay(count: number) { return count; }
    }
    console.log(Reflect.getMetadata('path', Cart.prototype.add), Reflect.getMetadata('design:paramtypes', Cart.prototype, 'add'), new Cart().pay(1));`;
  const { stdout, stderr } = run(
    tsc,
    { experimentalDecorators: true, emitDecoratorMetadata: true },
    code,
  );
  expect(stdout).toBe('/add [ [Function: Number] ] 2\n');
  expect(stderr).toContain('→ Cart.pay(...all = [ 1 ])');
});

test('decorating methods that are never called loads no parser', () => {
  const methods = Array.from({ length: 1000 }, (_, index) => `@traced m${index}() {}`).join('\n');
  const code = `import { createRequire } from 'node:module';\nclass Big { ${methods} }\nconsole.log(Object.keys(createRequire(import.meta.url).cache).filter((file) => file.includes('parser')).length);`;
  expect(run(tsc, {}, code).stdout).toBe('0\n');
});
