import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withoutTimes } from './decorators.ts';
import { project } from './project.ts';

/** Runs each `ts` block of these pages, and compares it with the `text` block after it. */
export function proveExamples(pages) {
  const examples = pages.flatMap((page) =>
    [
      ...readFileSync(page, 'utf8').matchAll(/^```ts\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm),
    ].map(([, code, output], index) => [`${page}, example ${index + 1}`, code, output]),
  );

  test.each(examples)('%s', (_name, code, output = '') => {
    const file = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? 'example.ts';
    const place = project({ [file]: code, 'package.json': { type: 'module' } });
    const shown = place.combinedOutput([process.execPath, '--import', 'tsx', file]);
    expect(withoutTimes(shown.replaceAll(place.folder, '/app'))).toBe(withoutTimes(output));
  });
}
