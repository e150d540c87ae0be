import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'acorn';
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { symbolicate } from 'whereami-ts/dump';
import { readSource } from '../../src/source/files.ts';
import { mapLinkOf } from '../../src/source/map-link.ts';
import { followMaps } from '../../src/source/originals.ts';
import { dataUrlText } from '../../src/source/urls.ts';
import { project } from '../support/project.ts';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'whereami-links-')));
afterAll(() => rmSync(home, { recursive: true }));

const oneOf = fc.constantFrom;
const linkIn = (text) => mapLinkOf({ file: 'a.js', text });
const NEWLINE = oneOf('\n', '\r\n', '\r', '\u2028', '\u2029');
const SPACE = oneOf('', ' ', '  ', '\t', '\u00A0', '\uFEFF', '\v\f');
const COMMENT = fc
  .tuple(oneOf('//', '/*'), oneOf('#', '@'), SPACE, oneOf('a.map', 'b.map?v=1#x'), SPACE)
  .map(([open, sign, before, url, after]) =>
    [open, sign, before, 'sourceMappingURL=', url, after, open === '/*' ? '*/' : ''].join(''),
  );

/** The standard's other method, which parses the script. */
function linkByParsing(text) {
  const comments = [];
  const end = parse(text, { ecmaVersion: 'latest', onComment: comments }).body.at(-1)?.end ?? 0;
  return comments
    .filter(({ start }) => start >= end)
    .map(({ value }) => /^[@#]\s*sourceMappingURL=(\S+)\s*$/.exec(value)?.[1])
    .findLast(Boolean);
}

test('a link is the one that a parser finds', () => {
  const piece = fc.oneof(
    COMMENT,
    COMMENT.map((comment) => `f('x');${comment}`),
    COMMENT.map((comment) => `// ${comment}`),
    fc.tuple(COMMENT, oneOf('"', "'")).map(([comment, quote]) => `f(${quote}${comment}${quote});`),
    oneOf(
      'f();',
      '',
      '// the end',
      '/* the\nend */',
      '// no sourceMappingURL=c.map',
      '//# debugId=1',
    ),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(piece, NEWLINE), { maxLength: 4 }), (lines) => {
      const text = lines.flat().join('');
      expect(linkIn(text)).toBe(linkByParsing(text));
    }),
    { seed: 13, numRuns: 2000 },
  );
});

test.each([
  ['f(`\n//# sourceMappingURL=a.map\n`);', undefined],
  ['s = `\n//# sourceMappingURL=a.map\n//`', undefined],
  ["s = '\\\r\n//# sourceMappingURL=a.map\\\r\n//'", undefined],
  ["s = '//# sourceMappingURL=' + url;", undefined],
  ['/*\n//# sourceMappingURL=a.map\n*/', undefined],
  ['/*\n//# sourceMappingURL=a.map */', undefined],
  ['//#\nsourceMappingURL=a.map', undefined],
  ["f('x');\n//# sourceMappingURL=it's mine.map\n// Don't edit.", "it's mine.map"],
  ['/*# sourceMappingURL=a.map */ /* more */ // and more', 'a.map'],
  ['//# sourceMappingURL=a.map // a remark', 'a.map'],
  ['(function () {\n//# sourceMappingURL=a.map\n});', 'a.map'],
  ['//# sourceMappingURL=DATA:,1', 'data:,1'],
])('the link of %j is %s', (text, link) => {
  expect(linkIn(text)).toBe(link);
});

test('a data: URL has the text that fetch gives', async () => {
  const base64 = (text) => Buffer.from(text).toString('base64');
  const body = fc.string({ unit: 'grapheme' }).chain((text) =>
    fc.oneof(
      fc.constant(`,${encodeURIComponent(text)}%`),
      fc
        .tuple(
          oneOf(';base64', ';BASE64', '; Base64 '),
          oneOf(
            base64(text),
            base64(`\uFEFF${text}`),
            encodeURIComponent(base64(text)),
            base64(text).replaceAll('=', ''),
            base64(text).replace(/.../g, '$& \t'),
          ),
        )
        .map((parts) => parts.join(',')),
    ),
  );
  const type = oneOf('', 'application/json', 'text/plain;charset=UTF-8;a=b', 'a/b;base64;c=d');
  await fc.assert(
    fc.asyncProperty(type, body, oneOf('', '#end'), async (...parts) => {
      const url = `data:${parts.join('')}`;
      expect(dataUrlText(url)).toBe(await (await fetch(url)).text());
    }),
    { seed: 13, numRuns: 200 },
  );
});

const mapOf = (fields) => ({
  version: 3,
  sources: ['../src/my a.ts'],
  mappings: 'AACA',
  ...fields,
});
const frameAt = async (script, options) =>
  (await symbolicate(`Error\n    at f (${script}:1:1)`, options))[0].frames[0];

test.each([
  ['a.map', { sources: ['..\\src\\my a.ts'] }],
  ['a.map', { sources: ['..%5Csrc%5Cmy%20a.ts?v=1'] }],
  ['a.map', { sourceRoot: '..\\src\\', sources: ['my%20a.ts'] }],
  ['a.map', { sourceRoot: '../src', sources: ['my a.ts'] }],
  ['a.map', { sources: ['webpack://app/.\\src\\my a.ts'], sourcesContent: ['\nf();'] }],
  ['a.map', { file: 'app.3f9a1c.js?from=/a#b' }],
  ['..\\dist\\%61.map?v=1#x', {}],
])('the link %s and the map %j lead to the source, with no warning', async (link, fields) => {
  const files = {
    'dist/app.3f9a1c.js': `f();\n//# sourceMappingURL=${link}`,
    'dist/a.map': mapOf(fields),
    'src/my a.ts': '\nf();',
  };
  const place = project(files, home);
  const [script, file] = [place.path('dist/app.3f9a1c.js'), place.path('src/my a.ts')];
  const frame = await frameAt(script);
  expect(frame).toEqual({
    generated: frame.generated,
    original: expect.objectContaining({ file, line: 2 }),
  });
  expect(followMaps(readSource(script), { line: 1, column: 1 }).source.file).toBe(file);
});

test('a map that names its own script as the source is applied once', () => {
  const map = mapOf({ sources: ['a.js'], mappings: 'AACA;AACA' });
  const place = project({ 'a.js': 'f();\nf();\n//# sourceMappingURL=a.map', 'a.map': map }, home);
  const { position, source } = followMaps(readSource(place.path('a.js')), { line: 1, column: 1 });
  expect([position.line, source.reason]).toEqual([2, expect.stringContaining('leads back')]);
});

test.each(['SourceMap', 'X-SourceMap'])('a %s header may hold a data: URL', async (header) => {
  const url = `Data:application/json;BASE64,${btoa(JSON.stringify(mapOf({})))}`;
  const server = createServer((_request, response) =>
    response.setHeader(header, url).end('f();\n//# sourceMappingURL=other.map'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { original } = await frameAt(`${origin}/dist/a.js`, { fetch: origin });
  expect(original).toMatchObject({ file: `${origin}/src/my%20a.ts`, line: 2 });
});

test.each(['webpack://app/./link.js', 'turbopack:///[project]/link.js', 'link.js', '.\\link.js'])(
  'the source %s is not read if it is a symbolic link to another kind of file',
  async (source) => {
    const files = {
      'package.json': { name: 'app' },
      'a.js.map': mapOf({ sources: [source] }),
      'secret.txt': 'function secret() {\nf(); }',
    };
    const place = project(files, home);
    symlinkSync(place.path('secret.txt'), place.path('link.js'));
    expect(await frameAt(place.path('a.js'), { root: place.folder })).toMatchObject({
      original: { function: null },
      reason: expect.stringContaining('its source is unavailable'),
    });
  },
);
