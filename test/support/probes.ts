// A probe is a file of an app that uses each feature once, after a self-checking program.
import { expect } from 'vitest';
import { lineOf } from './project.ts';
import { checkOutput, selfCheckCode, withLineNumbers } from './self-check.ts';

/**
 * `template` is the file, with `IMPORTS`, `PROBE` and `ANSWER` in it. `PROBE` lies in the function
 * `outer`, and `ANSWER` becomes a text for the response that tells this version from others.
 * `printer` is the specifier of a module that exports `log`, a printer.
 */
export function createProbe({ file, template, outer, printer, seed }) {
  const { code, count } = selfCheckCode(seed, { outer, lines: 8 });
  const imports = `import { debug, traced, where } from 'whereami-ts';
import { log } from '${printer}';

const price = traced((item: string, amount: number) => item.length * amount);
function total(order: { file: string }, tax: number) {
  const net = price(order.file, tax);
  debug.locals();
  return [order, tax, net];
}`;
  const probe = `${code}
const mine: string = same('${file}');
log(mine as string);
const here = where();
console.log('where', mine, here.file.replace(/^.*[\\\\/](?=${file.replaceAll('/', '.')}$)/, ''), here.line, here.function);
(globalThis as any).kept = [total, total({ file: mine }, same(2))];
console.log('end of', mine);`;
  const answer = `answer ${seed}`;
  const text = withLineNumbers(
    template
      .replace('ANSWER', answer)
      .replace('IMPORTS', imports)
      .replace('PROBE', () => probe),
  );
  const at = (marker) => `${file}:${lineOf(text, marker)}`;

  /** The lines that the probe has printed, once it has run to its end. */
  async function linesIn(output) {
    await expect.poll(output, { timeout: 60_000 }).toContain(`end of ${file}`);
    const lines = output().split('\n');
    expect(lines).toContain(`where ${file} ${file} ${lineOf(text, '= where()')} ${outer}`);
    return lines;
  }

  return {
    file,
    text,
    answer,
    /** `output` gives what has been printed, which must come from this probe alone. */
    async expectPrinted(output, { hasLocals = false } = {}) {
      // Standard error and standard output are two pipes, so each has its own last line.
      await expect.poll(output, { timeout: 60_000 }).toContain('/ function total');
      const lines = await linesIn(output);
      const { right, ...rest } = checkOutput(output(), file);
      expect(rest).toEqual({ unknown: [], wrong: [] });
      // A framework may run a component twice.
      expect(right).toBeGreaterThanOrEqual(count);
      expect(lines).toContain(
        `debug info at ${at('log(mine')} / function ${outer} / mine as string = '${file}'`,
      );
      expect(output()).toContain(`→ price(item = '${file}', amount = 2)`);
      const place = `debug info at ${at('debug.locals()')} / function total`;
      if (!hasLocals) return expect(output()).toContain(place);
      expect(output()).toContain(`amount = 2) at ${at('= price(')}`);
      expect(lines.findLast((line) => line.includes('function total'))).toBe(
        `${place} / order = { file: '${file}' } / tax = 2 / net = ${2 * file.length}`,
      );
    },
    async expectStripped(output) {
      await linesIn(output);
      expect(output()).not.toMatch(/debug info|→ price/);
    },
  };
}
