// Outside test data, read in place.
import { existsSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseStack, symbolicate } from '../../src/entries/dump.ts';
import { mappingAt, parseSourceMap, sourceOf } from '../../src/source/source-map.ts';
import { specViolationOf } from '../../src/source/validate.ts';

const read = (path) => readFileSync(resolve('../shared', path), 'utf8');
const isPresent = existsSync('../shared/corpus') && existsSync('../shared/dumps');
const rows = (path, pick) => (isPresent ? pick(JSON.parse(read(path))) : []);

test('the shared data is present', ({ skip }) => {
  if (!isPresent && process.env.CI !== 'true') skip('../shared has no corpus/ and dumps/');
  expect(isPresent, '../shared must hold corpus/ and dumps/ in CI').toBe(true);
});

const eachFrame = (change) => (frames) => frames.map((frame) => ({ ...frame, ...change(frame) }));
const unchanged = (frames) => frames;

/**
 * A quirk is a habit of the project that a trace comes from, and that we don't share. Each function
 * applies that habit to our frames, after which they must equal the project's.
 */
const QUIRKS = {
  'anonymous-method-as-question-mark': eachFrame(({ fn }) => ({
    fn: fn.replace('<anonymous>', '?'),
  })),
  'strips-arguments': eachFrame(({ fn }) => ({ fn: fn?.replace(/\(.*\)$/, '') || null })),
  'strips-file-scheme': eachFrame(({ file }) => ({
    file: file.replace(/^file:\/\/(\/(?=\w:))?/, ''),
  })),
  'percent-decodes': eachFrame(({ file }) => ({ file: decodeURI(file) })),
  // We split `f@safari-extension:(//id/a.js:1:2)` at its parenthesis, and Sentry at its `@`.
  'repairs-extension-url': eachFrame(({ fn, file }) => {
    const [scheme, name = null] = fn.split('@').reverse();
    return { fn: name, file: scheme + file };
  }),
  'abbreviates-data-uri': (frames) => frames.filter(({ file }) => !file.startsWith('data:')),
  'frames-to-pop': (frames) => frames.slice(1),
  'drops-sdk-frame': (frames) => frames.slice(0, -1),
  // We do these too.
  'eval-uses-outer-location': unchanged,
  'strips-async-prefix': unchanged,
  // These concern only frames without a line, which are not compared.
  'drops-locationless-frame': unchanged,
  'native-marker-as-file': unchanged,
  'native-frame-borrows-file': unchanged,
  'message-line-as-frame': unchanged,
  'wasm-name-cut': unchanged,
  // These add text to a name, which `withoutAddedName` takes out of the expectation.
  'keeps-async-prefix': unchanged,
  'invents-eval-name': unchanged,
};

function withoutAddedName(name, quirks) {
  if (quirks.includes('keeps-async-prefix')) return name?.replace(/^async\b ?/, '') || null;
  return quirks.includes('invents-eval-name') && name === 'eval' ? null : name;
}

/** The project asserts no frame with a line in these, so ours are listed as [function, file, line]. */
const WITHOUT_POSITIONS = {
  'esp/v8-entries-with-no-location': [['Array.forEach', null, null]],
  'esp/webpack-eval-stacks': [['Layout', expect.stringMatching(/createClassProxy\.js\?$/), null]],
  'stp/chrome-error-with-no-location': [['Array.forEach', null, null]],
  'sentry-chromium/chrome-error-with-no-location': [['Array.forEach', null, null]],
  'sentry-node-line/input-with-native-flag': [['myFunction', null, null]],
  'sentry-node-line/a-stack-trace-line-with-a-native-function': [
    ['Object.<anonymous>', null, null],
  ],
  'sentry-node-line/function-name-when-filename-is-a-data-uri': [
    ['dynamicFn', expect.stringMatching(/^data:application.*;$/), 1],
  ],
  'sentry-node-line/input-with-no-line-or-column-number': [
    ['myFunction', '/path/to/file.js', null],
  ],
};

/** Where no quirk explains a difference, these turn the project's frames into those that we expect. */
const DISAGREEMENTS = {
  // The text has `at ? (…)`. We keep that name, and Sentry drops it.
  'sentry-chromium/webpack-wrapped-exceptions': (expected) =>
    expected.map((frame) => ({ ...frame, fn: frame.fn ?? '?' })),
  // The text has `at <anonymous>(…)`. We keep that name, and Sentry drops it.
  'sentry-misc/securityerror': (expected) =>
    expected.map((frame) => ({ ...frame, fn: frame.fn ?? '<anonymous>' })),
};

describe.skipIf(!isPresent)('stack traces of other parsers', () => {
  test.each(rows('corpus/stacks.json', (all) => all))(
    '$id',
    ({ id, stack, frames, quirks, partial }) => {
      const all = parseStack(stack).flatMap((trace) =>
        trace.frames.map(({ generated: { function: fn, ...position } }) => ({ fn, ...position })),
      );
      if (id in WITHOUT_POSITIONS) {
        expect(all.map(({ fn, file, line }) => [fn, file, line])).toEqual(WITHOUT_POSITIONS[id]);
        return;
      }
      let found = all.filter(({ line }) => line);
      for (const quirk of quirks ?? []) found = QUIRKS[quirk](found);
      const theirs = frames
        .filter(({ line }) => line)
        .map(({ fn, file, line, column }) => ({
          fn: withoutAddedName(fn, quirks ?? []),
          file,
          line,
          column,
        }));
      const expected = DISAGREEMENTS[id]?.(theirs) ?? theirs;
      expect(expected).not.toEqual([]);
      if (!partial) return expect(found).toEqual(expected);
      // A partial expectation lists only some of the frames, and may leave out their names.
      for (const { fn, ...position } of expected)
        expect(found).toContainEqual(
          expect.objectContaining(fn === undefined ? position : { fn, ...position }),
        );
    },
  );
});

const SUITE = 'corpus/source-map-tests';
const maps = resolve('../shared', SUITE, 'resources');
const specCases = (isValid) =>
  rows(`${SUITE}/source-map-spec-tests.json`, ({ tests }) =>
    tests.filter(({ sourceMapIsValid }) => sourceMapIsValid === isValid),
  );

/** The line and the column start at 0, as they do in the suite. */
async function frameAt(baseFile, line, column) {
  const text = `at f (https://x.test/${baseFile}:${line + 1}:${column + 1})`;
  return (await symbolicate(text, { maps }))[0].frames[0];
}

/** What the user must be told about an invalid map. The first pattern that fits a case's name counts. */
const VIOLATIONS = [
  [/^version/, 'not a version 3 source map'],
  [/^mappingsMissing|MappingNotAString/, 'no "mappings" text'],
  [/^sources(Missing|NotAList)/, 'no "sources" list'],
  [/^sourcesNotString/, '"sources" are not a list of strings'],
  [/^sourcesContent/, '"sourcesContent" is not a list of strings'],
  [/^fileNot|^indexMapFile/, '"file" is not a string'],
  [/^sourceRoot/, '"sourceRoot" is not a string'],
  [/^names/, '"names" are not a list of strings'],
  [/^ignoreList/, '"ignoreList" is not a list of indexes'],
  [/NonBase64|BadSeparator/, '"mappings" are damaged'],
  [/MissingContinuation/, 'is cut off'],
  [/ZeroFields/, 'a segment is empty'],
  [/TwoFields/, 'has 2 fields'],
  [/ThreeFields/, 'has 3 fields'],
  // The first segment of each of these two already has an index that is too large.
  [/SourceIndexOutOfBounds|NegativeRelativeSourceIndex/, 'past the end of "sources"'],
  [/NameIndexOutOfBounds|NegativeRelativeNameIndex/, 'past the end of "names"'],
  [/Negative/, 'negative position or index'],
  [/Exceeding32Bits/, 'out of range'],
  [/WrongTypeSections/, '"sections" are not a list'],
  [/^indexMap.*Offset/, 'no "offset" with a line and a column'],
  [/WrongTypeMap|MissingMap/, 'no "map" object'],
  [/BaseMappings/, 'both "sections" and "mappings"'],
  [/Overlap/, 'sections overlap'],
  [/InvalidOrder/, 'out of order'],
  [/InvalidSubMap/, 'in the map of a section, it is not a version 3'],
];

describe.skipIf(!isPresent)('ECMA-426', () => {
  test.each(specCases(false))('the invalid map $name', async ({ name, baseFile }) => {
    const [, violation] = VIOLATIONS.find(([pattern]) => pattern.test(name));
    const { original, reason, warning } = await frameAt(baseFile, 0, 0);
    expect(original ? warning : reason).toContain(violation);
  });

  test.each(specCases(true))(
    'the valid map $name',
    async ({ baseFile, sourceMapFile, testActions = [] }) => {
      const map = parseSourceMap(read(`${SUITE}/resources/${sourceMapFile}`), '');
      expect(map.reason ?? specViolationOf(map)).toBeUndefined();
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
        expect((await frameAt(baseFile, generatedLine, generatedColumn)).original).toEqual(
          place ? expect.objectContaining({ file, ...place }) : null,
        );
      }
    },
  );
});

describe.skipIf(!isPresent)('dumps', () => {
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
    : [];

  test.each(inputs)('the dump %j', async (input) => {
    const traces = await symbolicate(input, { maps: '../shared/dumps/dist' });
    expect(traces).toHaveLength(1);
    expect(traces[0].frames).toHaveLength(input.match(/(?<!eval )\bat |@http/g).length);
    for (const { generated, original, reason, warning, evaluated } of traces[0].frames) {
      const expected = /app\.js$/.test(generated.file) ? ORIGINALS[generated.column] : undefined;
      const name = evaluated ? evaluated.createdBy : original?.function;
      expect(original ? `${name}:${original.line}` : undefined).toBe(expected);
      expect(reason === undefined).toBe(expected !== undefined && !evaluated);
      expect(warning).toBeUndefined();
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

describe.skipIf(!isPresent)('forms from public bug reports', () => {
  const MESSAGE = "TypeError: Cannot read properties of undefined (reading 'cents')";
  const [PRICE, CALLBACK, TOTAL, CHECKOUT, ORDER] = [
    'unitPrice price.ts:4:28',
    'Cart.total.<anonymous> cart.ts:10:14',
    'Cart.total cart.ts:8:16',
    'checkout main.ts:6:15',
    'handleOrder main.ts:10:17',
  ];
  const PLAIN = [PRICE, CALLBACK, 'Array.forEach', TOTAL, CHECKOUT, ORDER];
  const traces = (name) =>
    symbolicate(read(`dumps/shop/${name}`), { maps: '../shared/dumps/shop/dist' });
  const summary = ({ generated, original }) =>
    original
      ? `${original.function} ${basename(original.file)}:${original.line}:${original.column}`
      : (generated.function ?? generated.file);

  test.each([
    ['plain.txt', MESSAGE, PLAIN],
    ['datadog.txt', MESSAGE, PLAIN],
    ['nest.txt', 'TypeError: no cost', [PRICE, TOTAL]],
    ['vitest.txt', MESSAGE, [PRICE, CALLBACK, TOTAL, 'test/cart.test.ts']],
    ['node-test-tap.txt', MESSAGE, [...PLAIN, 'Test.run', 'Test.processPendingSubtests']],
    [
      'react-component.txt',
      'The above error occurred in the <s> component:',
      [PRICE, 'div', 'Suspense', TOTAL, 'main', CHECKOUT],
    ],
  ])('%s', async (name, message, frames) => {
    const found = await traces(name);
    expect(found.map((trace) => [trace.message, trace.frames.map(summary)])).toEqual([
      [message, frames],
    ]);
  });

  test('datadog.txt keeps the generated names', async () => {
    expect((await traces('datadog.txt'))[0].frames[0].generated.function).toBe('s');
  });

  test('new-function.txt starts in evaluated code, which unitPrice created', async () => {
    const [{ frames }] = await traces('new-function.txt');
    expect(frames.map(summary)).toEqual(['null price.ts:4:28', CHECKOUT]);
    expect(frames[0].evaluated).toEqual({ line: 3, column: 12, createdBy: 'unitPrice' });
  });

  test('traced.txt has no trace', async () => {
    expect(await traces('traced.txt')).toEqual([]);
  });

  test('rn-android.txt keeps its positions', async () => {
    const [trace, ...others] = await traces('rn-android.txt');
    expect([trace.message, others]).toEqual([MESSAGE, []]);
    expect(trace.frames.map(({ generated }) => Object.values(generated))).toEqual([
      ['s', null, 1, 217],
      ['<unknown>', null, 1, 430],
      ['forEach', null, null, null],
      ['total', null, 1, 406],
      ['m', null, 1, 515],
    ]);
  });
});
