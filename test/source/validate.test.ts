import { readFileSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { symbolicate } from '../../src/entries/dump.ts';
import { mappingAt, parseSourceMap } from '../../src/source/source-map.ts';
import { specViolationOf } from '../../src/source/validate.ts';

const plain = (fields) => ({ version: 3, sources: ['a.ts'], mappings: 'AAAA,IAAI', ...fields });
const indexed = (...sections) => ({
  version: 3,
  sections: sections.map(([line, column, map = plain()]) => ({ offset: { line, column }, map })),
});
const parse = (json) => parseSourceMap(JSON.stringify(json), '');

test.each([
  [
    'null for optional fields',
    plain({ file: null, sourceRoot: null, sourcesContent: null, names: null }),
  ],
  ['unsorted segments', plain({ mappings: 'IAAI,JAAJ' })],
  ['a section at the last segment of the one before', indexed([0, 0], [0, 4])],
  ['an empty section at the offset of the next', indexed([1, 0, plain({ mappings: 'A' })], [1, 0])],
  [
    'a column offset, which moves one line only',
    indexed([0, 9, plain({ mappings: ';AAAA' })], [1, 1]),
  ],
  ['nested sections', indexed([0, 0, indexed([0, 0], [1, 0])], [2, 0])],
])('a map with %s is valid', (_name, json) => {
  expect(specViolationOf(parse(json))).toBeUndefined();
});

test.each([
  [plain({ mappings: 'AAAA,' }), 'is empty'],
  [plain({ mappings: 'AAAAAA', names: ['a'] }), 'has 6 fields'],
  [plain({ mappings: 'AAAB' }), 'out of range'],
  [plain({ mappings: 'AAAA;;AAAg' }), 'cut off'],
  [indexed([0, 2], [0, 5]), 'overlap'],
  [indexed([0, 0, indexed([3, 0])], [2, 0]), 'overlap'],
  // Once the sections are joined, this index would point at the source of the second.
  [indexed([0, 0, plain({ mappings: 'ACAA' })], [1, 0]), 'past the end of "sources"'],
])('%j is invalid', (json, violation) => {
  expect(specViolationOf(parse(json))).toContain(violation);
});

test('an invalid map can still be read', () => {
  const map = parse(plain({ file: 1, names: 'none', ignoreList: [7], mappings: 'AAAA,,IAAIC,' }));
  expect(mappingAt(map, { line: 1, column: 5 }).position).toEqual({ line: 1, column: 5 });
});

test.each([
  '@jridgewell/trace-mapping/dist/trace-mapping.umd.js.map',
  '@jridgewell/gen-mapping/dist/gen-mapping.mjs.map',
])('the published map %s is valid', (name) => {
  const map = parseSourceMap(readFileSync(`node_modules/${name}`, 'utf8'), '');
  expect(specViolationOf(map)).toBeUndefined();
});

test('a frame gets a warning when the second map of its chain is invalid', async () => {
  const maps = await mkdtemp(join(tmpdir(), 'whereami-'));
  onTestFinished(() => rm(maps, { recursive: true }));
  await writeFile(join(maps, 'min.js.map'), JSON.stringify(plain({ sources: ['mid.js'] })));
  await writeFile(join(maps, 'mid.js.map'), JSON.stringify(plain({ mappings: 'AAAA,IA' })));
  const [trace] = await symbolicate('at f (https://x.test/min.js:1:1)', { maps });
  expect(trace.frames[0]).toMatchObject({
    original: { file: join(maps, 'a.ts') },
    warning: expect.stringContaining('has 2 fields'),
  });
});
