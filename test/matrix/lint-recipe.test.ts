import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project, tool } from '../support/project.ts';

test("the manual's ESLint rules find leftover calls, and nothing else", () => {
  const [config] = /^\/\/ eslint\.config\.mjs\n[^]*?(?=^```)/m.exec(
    readFileSync('docs/debug.md', 'utf8'),
  );
  const lines = [
    "import { debug as show } from 'whereami-ts';",
    'debug(1);',
    'const size = debug.once(2);',
    'traced(() => {});',
    "import { where } from 'whereami-ts';",
    'logger.debug(size);',
  ];
  const place = project({ 'eslint.config.mjs': config, 'a.mjs': lines.join('\n') });
  const [{ messages }] = JSON.parse(
    place.attempt([tool('eslint'), '--format=json', 'a.mjs']).stdout,
  );
  expect(messages.map(({ line }) => line)).toEqual([1, 2, 3, 4]);
});
