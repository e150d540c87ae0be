import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from './project.ts';

export const withoutTimes = (text) => text.replace(/[\d.]+ ms\b/g, '… ms');

/** `compilers` holds rows of a name and a function from compiler options to a runner. */
export function proveDecorators(compilers) {
  const rows = compilers.flatMap(([name, runner]) =>
    ['standard', 'experimental'].map((kind) => [name, kind, runner]),
  );
  test.each(rows)('%s with %s decorators', (_name, kind, runner) => {
    const isStandard = kind === 'standard';
    const [source, trace] = ['ts', 'txt'].map((ending) =>
      readFileSync(`fixtures/traced/shop.${ending}`, 'utf8'),
    );
    const place = project({
      'main.ts': isStandard ? source : source.replace(/.*\/\/ standard$/gm, ''),
    });
    const options = isStandard
      ? {}
      : { experimentalDecorators: true, useDefineForClassFields: false };
    const { stderr } = place.run(runner(options)(place));
    // Compilers differ in the name that they leave on the function of a field.
    const shown = withoutTimes(stderr).replace(/\[Function[^\]]*\]/, '[Function]');
    expect(shown).toBe(isStandard ? trace : trace.replace(/.*#audit.*\n/g, ''));
  });
}
