// Outside test data, read in place.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseStack, symbolicate } from '../../src/entries/dump.ts';
import { mappingAt, parseSourceMap, sourceOf } from '../../src/source/source-map.ts';

const read = (path) => readFileSync(resolve('../shared', path), 'utf8');
const isPresent = existsSync('../shared/corpus') && existsSync('../shared/dumps');
const rows = (path, pick) =>
  isPresent ? pick(JSON.parse(read(path))) : [{ id: 'absent', name: 'absent' }];

describe.skipIf(!isPresent)('../shared', () => {
  test.each(rows('corpus/stacks.json', (all) => all))(
    'the stack $id',
    ({ stack, frames, quirks, partial }) => {
      const found = parseStack(stack).flatMap((trace) =>
        trace.frames.map(({ generated }) => generated),
      );
      expect(found.length).toBeLessThanOrEqual(stack.split('\n').length);
      if (quirks || partial) return;
      const expected = frames
        .filter(({ line }) => line)
        .map(({ fn, file, line, column }) => ({ function: fn, file, line, column }));
      expect(found.filter(({ line }) => line)).toEqual(expected);
    },
  );

  const SUITE = 'corpus/source-map-tests';
  test.each(rows(`${SUITE}/source-map-spec-tests.json`, ({ tests }) => tests))(
    'ECMA-426 $name',
    async ({ baseFile, sourceMapFile, sourceMapIsValid, testActions = [] }) => {
      const maps = resolve('../shared', SUITE, 'resources');
      const frameAt = async (line, column) =>
        (
          await symbolicate(`at f (https://x.test/${baseFile}:${line + 1}:${column + 1})`, { maps })
        )[0].frames[0];
      const first = await frameAt(0, 0);
      expect(first.original ?? first.reason).toBeTruthy();
      if (!sourceMapIsValid) return;
      const map = parseSourceMap(read(`${SUITE}/resources/${sourceMapFile}`), '');
      expect(map.reason).toBeUndefined();
      for (const {
        actionType,
        generatedLine,
        generatedColumn,
        originalSource,
        originalLine,
        originalColumn,
        mappedName,
        present,
      } of testActions) {
        if (actionType === 'checkIgnoreList') {
          expect(sourceOf(map, 0)).toMatchObject({ name: present[0], ignored: true });
          continue;
        }
        const mapping = mappingAt(map, { line: generatedLine + 1, column: generatedColumn + 1 });
        const place =
          originalLine === null
            ? undefined
            : { line: originalLine + 1, column: originalColumn + 1 };
        if (actionType === 'checkMapping') {
          expect([mapping?.position, mapping?.name ?? null]).toEqual([place, mappedName]);
          // Without being asked, the command goes on through an intermediate file's map.
          if (baseFile.startsWith('transitive')) continue;
        }
        const file = originalSource && resolve(maps, originalSource);
        expect((await frameAt(generatedLine, generatedColumn)).original).toEqual(
          place ? expect.objectContaining({ file, ...place }) : null,
        );
      }
    },
  );

  const ORIGINALS = {
    34: 'checkAmount:2',
    92: 'Ledger.post:7',
    156: 'settle.<anonymous>:14',
    142: 'settle:13',
  };
  const inputs = isPresent
    ? [...read('dumps/README.md').matchAll(/^\| `((?:at|n@|Error|\{|20).*?)`/gm)].map(([, input]) =>
        input.replaceAll('⏎', '\n'),
      )
    : ['absent'];

  test.each(inputs)('the dump %j', async (input) => {
    const traces = await symbolicate(input, { maps: '../shared/dumps/dist' });
    expect(traces).toHaveLength(1);
    expect(traces[0].frames).toHaveLength(input.match(/(?<!eval )\bat |@http/g).length);
    for (const { generated, original, reason, warning } of traces[0].frames) {
      const expected = /app\.js$/.test(generated.file) ? ORIGINALS[generated.column] : undefined;
      expect(original ? `${original.function}:${original.line}` : undefined).toBe(expected);
      expect([reason === undefined, warning]).toEqual([expected !== undefined, undefined]);
      if (generated.file)
        expect(input.replaceAll('\\\\', '\\')).toContain(
          `${generated.file}:${generated.line}:${generated.column}`,
        );
    }
  });

  const outline = ({ message, frames, cause, errors }) =>
    [message, frames.length > 1, cause && outline(cause), errors?.map(outline)].filter(Boolean);

  test.each(['node', 'deno'])('the causes that %s prints nest', (name) => {
    const [disk, bad] = [
      ['Error: disk', true],
      ['TypeError: bad', true],
    ];
    expect(parseStack(read(`dumps/${name}-causes.txt`)).map(outline)).toEqual([
      ['AggregateError: save failed', true, disk, [disk, bad]],
    ]);
  });

  test('the errors that Bun prints are all found', () => {
    expect(parseStack(read('dumps/bun-causes.txt')).map(outline)).toEqual([
      ['error: disk', true],
      ['TypeError: bad', true],
    ]);
  });
});
