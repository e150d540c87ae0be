import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { searchPosition } from '../../src/dump/parse/colons.ts';
import { POSITION_HINT } from '../../src/dump/parse/formats.ts';
import { parseStack } from '../../src/entries/dump.ts';
import { commandWith, CONTAINERS, PREFIXES } from '../support/containers.ts';
import { knownTrace, TRACE_FORMATS } from '../support/trace-formats.ts';

// The source's name holds each character that some container has to escape.
const SOURCE = 'a,b;c%zé.ts';
const folder = mkdtempSync(join(tmpdir(), 'whereami-containers-'));
afterAll(() => rmSync(folder, { recursive: true }));
buildSync({
  stdin: {
    contents: 'export function weigh(grams) {\n  throw new Error(grams);\n}\n',
    sourcefile: SOURCE,
  },
  outfile: join(folder, 'app.js'),
  minify: true,
  sourcemap: true,
});
const column = readFileSync(join(folder, 'app.js'), 'utf8').indexOf('new Error') + 1;
const file = 'https://x.test/app.js';
const FRAME = `    at weigh (${file}:1:${column})`;
const STACK = `Error: böom\n${FRAME}`;
const { list, notes, rewrite } = commandWith(folder);

const plain = ({ message, frames }) => ({ message, frames: frames.map((each) => each.generated) });
const outline = ({ message, frames, cause, errors }) => ({
  message,
  frames: frames.length,
  ...(cause && { cause: outline(cause) }),
  ...(errors && { errors: errors.map(outline) }),
});
const outlines = (text) => parseStack(text).map(outline);

describe.each(Object.entries(CONTAINERS))('in %s', (name, container) => {
  const pairs = Object.keys(TRACE_FORMATS).flatMap((format) =>
    Object.keys(PREFIXES).map((prefix) => [format, prefix]),
  );
  const traces = fc.sample(knownTrace, { seed: 14, numRuns: pairs.length });

  test('every format behind every prefix gives its frames back', () => {
    pairs.forEach(([format, prefix], index) => {
      const trace = traces[index];
      const text = container.write(PREFIXES[prefix](TRACE_FORMATS[format].lines(trace)));
      expect(parseStack(text).map(plain), `${format}, ${prefix}:\n${text}`).toEqual([
        { message: trace.message, frames: TRACE_FORMATS[format].frames(trace) },
      ]);
    });
  });

  test('--rewrite keeps it valid, and it then has the mapped frames', async () => {
    // Each format takes one prefix here, and another in the next container, so it meets them all.
    const turn = Object.keys(CONTAINERS).indexOf(name);
    const count = Object.keys(PREFIXES).length;
    for (const [index, [format, prefix]] of pairs.entries()) {
      if (index % count !== (turn + Math.floor(index / count)) % count) continue;
      const frames = traces[index].frames.map(() => ({ function: 'weigh', file, line: 1, column }));
      const lines = PREFIXES[prefix](TRACE_FORMATS[format].lines({ ...traces[index], frames }));
      const input = container.write(lines);
      const output = String((await rewrite(input, 200 + index)).output);
      const alone = String((await rewrite(`${lines.join('\n')}\n`)).output);
      const label = `${format}, ${prefix}:\n${output}`;
      expect(`${container.read(output)}\n`, label).toBe(alone);
      const [listed] = await list(input, 200 + index);
      const mapped = listed.frames.map(({ original, generated }) => (original ?? generated).line);
      expect(
        parseStack(output).map((trace) => trace.frames.map(({ generated }) => generated.line)),
        label,
      ).toEqual([mapped]);
      if (format === 'V8') expect(mapped).toEqual(frames.map(() => 2));
    }
  });
});

describe('the message beside a stack', () => {
  const attribute = (key, stringValue) => ({ key, value: { stringValue } });
  test.each([
    { name: 'TypeError', message: 'bad', stack: FRAME },
    { stack: FRAME, message: 'bad', name: 'TypeError' },
    { stack: [FRAME], message: 'TypeError: bad', name: 'TypeError' },
    { name: 'api', msg: 'failed', err: { type: 'TypeError', message: 'bad', stack: FRAME } },
    { level: 'error', message: 'failed bad', stack: `TypeError: bad\n${FRAME}` },
    { name: 'TypeError', message: 'bad', stack: `TypeError\n${FRAME}` },
    {
      message: 'no',
      'error.stack_trace': FRAME,
      'error.type': 'TypeError',
      'error.message': 'bad',
    },
    { errorType: 'TypeError', errorMessage: 'bad', trace: [FRAME] },
    { message: 'TypeError: bad', error: { stack: FRAME } },
    {
      attributes: [
        attribute('exception.stacktrace', FRAME),
        attribute('exception.type', 'TypeError'),
        attribute('exception.message', 'bad'),
      ],
    },
  ])('%j', (record) => {
    const text = [0, 2].map((indent) => JSON.stringify(record, null, indent)).join('\n');
    expect(outlines(text)).toEqual(Array(2).fill({ message: 'TypeError: bad', frames: 1 }));
  });

  test.each([
    `stack="${FRAME}" name="TypeError" msg="bad"`,
    `Stack trace,Error type,Message\n${FRAME},TypeError,bad`,
    `2026-01-02 10:15:30 ERROR [orders] TypeError: bad\n${FRAME}`,
    `[orders] TypeError: bad\n${FRAME}`,
    `2026-01-02T10:15:30Z ##[error]TypeError: bad\n2026-01-02T10:15:30Z ${FRAME}`,
  ])('%j', (text) => expect(outlines(text)).toEqual([{ message: 'TypeError: bad', frames: 1 }]));

  test('causes and members nest', () => {
    const error = (message, more) => ({ ...more, message, stack: FRAME });
    const record = error('a', { cause: error('b', { cause: 'full' }), errors: [error('c')] });
    expect(outlines(JSON.stringify(record, null, 1))).toEqual([
      {
        message: 'a',
        frames: 1,
        cause: { message: 'b', frames: 1, cause: { message: 'full', frames: 0 } },
        errors: [{ message: 'c', frames: 1 }],
      },
    ]);
  });
});

test('a field named `error` is the message of a stack that has none', () => {
  expect(outlines(JSON.stringify({ error: 'bad weight', stack: FRAME }))).toEqual([
    { message: 'bad weight', frames: 1 },
  ]);
});

test('an error object beside a stack gives its message, unless it has a stack of its own', () => {
  const error = { name: 'TypeError', message: 'bad weight' };
  expect(outlines(JSON.stringify({ msg: 'failed', error, stack: FRAME }))).toEqual([
    { message: 'TypeError: bad weight', frames: 1 },
  ]);
  const both = { msg: 'failed', stack: FRAME, error: { ...error, stack: FRAME } };
  expect(outlines(JSON.stringify(both)).map(({ message }) => message)).toEqual([
    'failed',
    'TypeError: bad weight',
  ]);
});

describe('an export with one line in each row', () => {
  const rows = ['Error: a', FRAME, FRAME].map((line, at) => `2026-01-01T10:00:0${at}Z,${line}\n`);
  const table = (body) => `time,message\n${body.join('')}`;

  test('has no header for a message', () => {
    expect(outlines(table(rows.slice(1)))).toEqual([{ message: null, frames: 2 }]);
  });

  test('is said to be upside down if its newest row is first', async () => {
    expect(await notes(table(rows))).toEqual([]);
    expect((await notes(table(rows.toReversed())))[0]).toMatch(/export the oldest row first/);
  });

  test('keeps the frames of rows apart if each has its own error', () => {
    const text = `message\tframe\nTypeError: a\t${FRAME.trim()}\nRangeError: b\t${FRAME.trim()}\n`;
    expect(outlines(text)).toEqual([
      { message: 'TypeError: a', frames: 1 },
      { message: 'RangeError: b', frames: 1 },
    ]);
  });
});

test('a frame between backticks is rewritten', async () => {
  const { output } = await rewrite(`\`${FRAME.trim()}\`\n`);
  expect(String(output)).toMatch(/^`at weigh \(.*zé\.ts:2:9\)`\n$/);
});

describe('a Sentry event', () => {
  const frame = { function: 'n', abs_path: file, vars: { lineno: 9 }, lineno: 1, colno: column };
  const exception = (value, more) => ({
    type: 'Error',
    value,
    stacktrace: { frames: [{ filename: 'outer.js', lineno: 5, colno: 6 }, frame] },
    ...more,
  });
  const event = (...values) => JSON.stringify({ exception: { values } });

  test('has its cause first, unless a mechanism names the parent', () => {
    const member = (id) => ({ mechanism: { exception_id: id, parent_id: 0, source: 'errors[0]' } });
    const root = exception('a', { mechanism: { exception_id: 0 } });
    const [a, b, c] = ['a', 'b', 'c'].map((text) => ({ message: `Error: ${text}`, frames: 2 }));
    expect(outlines(event(exception('b'), exception('a')))).toEqual([{ ...a, cause: b }]);
    expect(outlines(event(exception('c', member(2)), exception('b', member(1)), root))).toEqual([
      { ...a, errors: [b, c] },
    ]);
  });

  test.each([
    { raw_stacktrace: { frames: [frame] } },
    { rawStacktrace: { frames: [{ function: 'n', absPath: file, lineNo: 1, colNo: column }] } },
  ])('is read from its raw frames: %j', (raw) => {
    expect(parseStack(event(exception('a', raw))).map(plain)).toEqual([
      { message: 'Error: a', frames: [{ function: 'n', file, line: 1, column }] },
    ]);
  });

  test('has no position in a frame with a column and no line', () => {
    const stacktrace = { frames: [{ ...frame, lineno: null }] };
    expect(parseStack(event(exception('a', { stacktrace }))).map(plain)).toEqual([
      { message: 'Error: a', frames: [{ function: 'n', file, line: null, column: null }] },
    ]);
  });

  test.each([0, 2])('is rewritten in place, with an indent of %i', async (indent) => {
    const text = (value) => JSON.stringify(JSON.parse(value), null, indent);
    const output = String((await rewrite(text(event(exception('a'))), 50)).output);
    expect(output).toBe(text(output));
    expect(JSON.parse(output).exception.values[0].stacktrace.frames).toEqual([
      { filename: 'outer.js', lineno: 5, colno: 6 },
      {
        ...frame,
        function: 'weigh',
        abs_path: expect.stringMatching(/é\.ts$/),
        lineno: 2,
        colno: 9,
      },
    ]);
  });
});

describe('large inputs', () => {
  const records = Array.from({ length: 300 }, (_, id) => ({ pad: 'é"{'.repeat(1500), id }));
  const all = records.map((record) => ({ stack: FRAME, ...record, message: `é${record.id}` }));

  test.each([
    ['an array on one line', JSON.stringify(all)],
    ['an array in an object', `${JSON.stringify({ took: 1, hits: { hits: all } })}\n`],
    ['an indented array in an object', JSON.stringify({ hits: all }, null, 1)],
  ])('%s', async (_name, text) => {
    const messages = all.map(({ message }) => message);
    expect((await list(text)).map(({ message }) => message)).toEqual(messages);
    expect(parseStack(text).map(({ message }) => message)).toEqual(messages);
    const { output, notes } = await rewrite(text);
    const mapped = JSON.stringify(String((await rewrite(FRAME)).output));
    expect(String(output) === text.replaceAll(JSON.stringify(FRAME), mapped)).toBe(true);
    expect(notes).toEqual([]);
  });

  test('a string that is too long is passed over with a note, and the rest is read', async () => {
    const text = JSON.stringify([{ body: '\\"'.repeat(700_000) }, { stack: STACK }]);
    expect((await list(text, 65_535)).map(outline)).toEqual([
      { message: 'Error: böom', frames: 1 },
    ]);
    const { output, notes } = await rewrite(text, 65_535);
    expect(JSON.parse(output)[0].body).toHaveLength(1_400_000);
    expect(notes).toEqual([expect.stringContaining('was not searched')]);
  });

  test('a message is kept where a long stretch without frames ends', async () => {
    const quiet = 'all fine\n'.repeat(1000);
    const text = `${quiet.repeat(3).slice(18)}Error: first\nlast\n${FRAME}\n${quiet.repeat(4)}`;
    expect((await list(text, quiet.length)).map(outline)).toEqual([
      { message: 'Error: first\nlast', frames: 1 },
    ]);
  });
});

test.each([
  ['utf8', '\ufeff'],
  ['utf16le', '\ufeff'],
  ['latin1', ''],
])('an export in %s is read and rewritten in any chunks', async (encoding, mark) => {
  const input = Buffer.from(`${mark}"stack";größe\r\n"${STACK}";1\r\n`, encoding);
  for (const size of [3, 7, 1000]) {
    expect((await list(input, size)).map(outline)).toEqual([{ message: 'Error: böom', frames: 1 }]);
    const output = (await rewrite(input, size)).output.toString(encoding);
    const [row] = parse(output.slice(mark.length), { delimiter: ';', columns: true });
    expect(row).toEqual({ stack: expect.stringMatching(/^Error: böom\n.*ts:2:9\)$/), größe: '1' });
  }
});

test('a record with NaN, a bare backslash and colours keeps its message', () => {
  const text = `{\n"a": NaN,\n"message": "\\u001b[31mC:\\data",\n"stack": "${FRAME}"\n}`;
  expect(outlines(text)).toEqual([{ message: 'C:\\data', frames: 1 }]);
});

test('a stray byte or an emoji leaves the rest of a message as it is', async () => {
  const message = 'Error: Gérä 👨‍🎨';
  const input = Buffer.concat([Buffer.from(message), Buffer.of(0xff), Buffer.from(`\n${FRAME}`)]);
  expect((await list(input))[0].message).toBe(`${message}\ufffd`);
});

test('the quick search for positions finds what the pattern alone finds', () => {
  const pieces = ['10', '5', ':', ':', ' ', 'T', '[', '\n', 'a.js', '@', '\x1b[', ' 10:15:30'];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((each) => each.join(''));
  const pattern = new RegExp(POSITION_HINT, 'g');
  fc.assert(
    fc.property(text, (each) => searchPosition(pattern, each, 0) >= 0 === POSITION_HINT.test(each)),
    { seed: 14, numRuns: 5000 },
  );
});

test('--rewrite changes no byte of any text that has no frame to map', async () => {
  const pieces = ['a,b\n', '"', '""', ',', '\n', '\r', '{\n"a":', '}', '[', 'é', 'x.js:1:2', ' '];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' });
  await fc.assert(
    fc.asyncProperty(text, fc.integer({ min: 1, max: 60 }), async (parts, size) => {
      expect(String((await rewrite(parts.join(''), size)).output)).toBe(parts.join(''));
    }),
    { seed: 14, numRuns: 400 },
  );
});

describe.skipIf(!existsSync('../shared/dumps/shop'))('the shared forms', () => {
  const COST = "TypeError: Cannot read properties of undefined (reading 'cents')";
  const PLACES = { 218: '4:28', 262: '10:11', 431: '10:14', 419: '9:7', 407: '8:16' };
  const placeOf = (at) => ({ ...PLACES, 516: '6:15', 557: '10:17' })[at] ?? null;
  const position = (place) => (place?.line ? `${place.line}:${place.column}` : null);
  const whole = [COST, [218, 431, null, 407, 516, 557]];

  test.each([
    ['plain.txt', [whole]],
    ['gha-cmd.txt', [whole]],
    ['export.csv', [whole, ['RangeError: no stock for none', [262, 419, 407]]]],
    ['sentry.json', [[COST, [218, 431, 407, 516]]]],
    ['nest.txt', [['TypeError: no cost', [218, 407]]]],
  ])('%s', async (name, traces) => {
    const shop = commandWith('../shared/dumps/shop/dist');
    const input = readFileSync(`../shared/dumps/shop/${name}`);
    const expected = traces.map(([message, columns]) => [message, columns.map(placeOf)]);
    const places = (found, side) =>
      found.map(({ message, frames }) => [message, frames.map((frame) => position(frame[side]))]);
    expect(places(await shop.list(input), 'original')).toEqual(expected);
    const { output } = await shop.rewrite(input);
    expect(places(parseStack(String(output)), 'generated')).toEqual(expected);
  });
});
