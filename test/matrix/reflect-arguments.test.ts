import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { bundled } from '../support/runners.ts';

test.each([
  [true, '7'],
  [false, 'SOURCE_UNKNOWN'],
])('minified, with a map: %s', (sourcemap, expected) => {
  const place = project({
    'main.ts': `import { callWith } from 'whereami-ts';
      try { console.log(callWith((amount = 1) => amount, { amount: 7 })); } catch (error) { console.log(error.code); }`,
  });
  expect(place.run(bundled({ packages: 'external', sourcemap })(place)).stdout).toBe(
    `${expected}\n`,
  );
});
