import { mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { symbolicate } from 'whereami-ts/dump';
import { followSource, resolveSource } from '../../src/source/originals.ts';
import { parseSourceMap } from '../../src/source/source-map.ts';
import { project } from '../support/project.ts';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'whereami-sources-')));
afterAll(() => rmSync(home, { recursive: true }));

const TEXT = 'export default 1;';

function stepOf(place, name, content) {
  const json = { version: 3, sources: [name], sourcesContent: [content], mappings: 'AAAA' };
  return { map: parseSourceMap(JSON.stringify(json), place.path('web/.next/a.js.map')), source: 0 };
}

test.each([
  ['turbopack:///[project]/app/page.tsx', 'app/page.tsx', 'web/app/page.tsx'],
  ['turbopack:///[project]/web/app/%5Bid%5D/a.ts', 'web/app/[id]/a.ts', 'web/app/[id]/a.ts'],
  ['webpack://_N_E/./app/page.tsx?c69b', 'app/page.tsx', 'web/app/page.tsx'],
  ['webpack://_N_E/(shop)/page.tsx', '(shop)/page.tsx', 'web/(shop)/page.tsx'],
  ['webpack://@team/web/../ui/a.ts', '../ui/a.ts', 'ui/a.ts'],
  ['webpack-internal:///(rsc)/./app/page.tsx', 'app/page.tsx', 'web/app/page.tsx'],
])('%s is the file that has its text, or else %s', (name, relative, onDisk) => {
  const place = project({ [onDisk]: TEXT }, home);
  expect(resolveSource(stepOf(place, name, TEXT)).file).toBe(place.path(onDisk));
  expect(resolveSource(stepOf(place, name, 'export default 2;')).file).toBe(relative);
});

test('a path that was not found is not read from the working directory', () => {
  const step = stepOf(project({}, home), 'turbopack:///[project]/vitest.config.js', null);
  expect(followSource(step, { line: 1, column: 1 }, [])).toMatchObject({
    file: 'vitest.config.js',
    source: {
      reason: 'the file is neither on disk nor in its source map; build with sourcesContent',
    },
  });
});

test('a link to a file that is not a source is not followed', () => {
  const place = project({ 'secret.txt': TEXT }, home);
  symlinkSync(place.path('secret.txt'), place.path('link.js'));
  expect(resolveSource(stepOf(place, 'webpack://app/./link.js', TEXT)).file).toBe('link.js');
});

test("a frame of webpack's dev build is not taken for a line of the source that it is named after", async () => {
  const place = project({ 'app/a.ts': TEXT }, home);
  const stack = 'Error\n    at f (webpack-internal:///(rsc)/./app/a.ts:1:1)';
  const [{ frames }] = await symbolicate(stack, { root: place.folder });
  expect(frames[0]).toMatchObject({ original: null, reason: expect.stringContaining('eval') });
});
