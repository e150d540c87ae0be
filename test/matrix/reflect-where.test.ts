import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { tersed } from '../support/runners.ts';

test('a function that terser inlined has no caller to name', () => {
  const place = project({
    'main.ts': `import { argNames, FUNC } from 'whereami-ts';
      function inner(x) { console.log(FUNC(), FUNC(1), argNames()); }
      globalThis.outer = (y) => { inner(globalThis.real); };
      outer(globalThis.other);`,
  });
  expect(place.run(tersed({ packages: 'external' }, true)(place)).stdout).toBe(
    'inner <unknown> undefined\n',
  );
});
