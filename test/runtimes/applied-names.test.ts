import { test } from 'vitest';
import { APPLIED, expectAppliedNames } from '../support/applied-names.ts';
import { project } from '../support/project.ts';
import { direct } from '../support/runners.ts';
import { bun, deno } from './binaries.ts';

test.each([
  ['Bun', [bun]],
  ['Deno', deno],
])("%s gives a traced function the source's names", (_name, command) => {
  const place = project({ 'main.ts': APPLIED });
  expectAppliedNames(place.run(direct('module', command, 'main.ts')(place)).stderr);
});
