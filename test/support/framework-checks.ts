import { expect } from 'vitest';
import { checkOutput, selfCheckCode, withLineNumbers } from './self-check.ts';

/** A module whose `check` runs a self-checking program, and the assertion on what that printed. */
export function checkModule(file, seed) {
  const { code, count } = selfCheckCode(seed, { outer: 'check' });
  return {
    files: {
      [file]: withLineNumbers(
        `import { debug } from 'whereami-ts';\n\nexport function check() {\n${code}\n}\n`,
      ),
    },
    expectIn: (output) =>
      expect
        .poll(() => checkOutput(output(), file), { timeout: 60_000 })
        .toEqual({ right: count, unknown: [], wrong: [] }),
  };
}
