import { test } from 'vitest';
import { expectRightBindings, proveSenders } from '../support/pickles.ts';
import { direct } from '../support/runners.ts';
import { nodes } from './binaries.ts';

proveSenders(
  nodes.map(([name, node]) => [`${name} stripping types`, direct('module', node, 'main.ts'), node]),
);

test.for(nodes)("an arrow's this and shared variables on %s", ([, node]) =>
  expectRightBindings(node),
);
