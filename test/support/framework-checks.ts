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
    // A framework may run a component twice.
    async expectIn(output) {
      const seen = () =>
        Object.values(checkOutput(output(), file)).reduce(
          (sum, each) => sum + (each.length ?? each),
          0,
        );
      await expect.poll(seen, { timeout: 60_000 }).toBeGreaterThanOrEqual(count);
      expect(checkOutput(output(), file)).toMatchObject({ unknown: [], wrong: [] });
    },
  };
}
