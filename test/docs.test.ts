// Runs each `ts` block of the README and docs/, and compares it with the `text` block after it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { withoutTimes } from './support/decorators.ts';
import { project } from './support/project.ts';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const examples = pages.flatMap((page) =>
  [
    ...readFileSync(page, 'utf8').matchAll(/^```ts\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm),
  ].map(([, code, output], index) => [`${page}, example ${index + 1}`, code, output]),
);

test.each(examples)('%s', (_name, code, output = '') => {
  const file = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? 'example.ts';
  const place = project({ [file]: code, 'package.json': { type: 'module' } });
  const { stdout } = place.run(['sh', '-c', `'${process.execPath}' --import tsx ${file} 2>&1`]);
  expect(withoutTimes(stdout.replaceAll(place.folder, '/app'))).toBe(withoutTimes(output));
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const prose = readFileSync(page, 'utf8').replace(/^```[^]*?^```|`.*?`/gm, '');
  const targets = [...prose.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) =>
    join(dirname(page), target),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(pages.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
