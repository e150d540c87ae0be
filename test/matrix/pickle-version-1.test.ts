import { readFileSync } from 'node:fs';
import { test } from 'vitest';
import { expectToBehaveTheSame } from '../support/pickles.ts';

test('the stored sample of format version 1 loads', () => {
  expectToBehaveTheSame(readFileSync('fixtures/pickle/version-1.json', 'utf8'));
});
