// One trace in each form in which it may arrive. Each must list, and rewrite, to the same frames.
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseStack } from 'whereami-ts/dump';
import { ADD, shop, WEIGH } from '../support/shop.ts';

const place = shop();
const [first, second] = place.at;
const MESSAGE = 'RangeError: négative';
const trace = (file = '/srv/app.js') =>
  `${MESSAGE}\n    at n (${file}:${first})\n    at r.add (${file}:${second})\n`;
const TRACE = trace();
const eachLine = (change, text = TRACE) => `${text.trimEnd().split('\n').map(change).join('\n')}\n`;
const record = JSON.stringify({ level: 50, err: { stack: trace('C:\\new\\app.js') } });
const docker = (log) => JSON.stringify({ log, stream: 'stderr', time: '2026-01-02T10:15:30Z' });

const FORMS = {
  'among other lines': `listening at http://localhost:3000\nError: an older one\nstarted at 10:15:30\n${TRACE}done at 2026-01-02T10:15:31Z\n`,
  CRLF: TRACE.replaceAll('\n', '\r\n'),
  CR: TRACE.replaceAll('\n', '\r'),
  'time stamps': eachLine((line, index) => `2026-01-02T10:15:3${index}.123Z ${line}`),
  'a stamp on the first line only': `[10:15:30] ${TRACE}`,
  'an unknown prefix': eachLine((line, index) => `pid=7 seq=${index + 9} ${line}`),
  compose: eachLine((line) => `\x1b[36mweb-1  |\x1b[0m ${line}\ndb-1   | checkpoint`),
  Turborepo: eachLine((line) => `api:start: ${line}\nweb:start: ready`),
  pm2: eachLine((line) => `0|api      | 2026-01-02T10:15:30: ${line}`),
  syslog: eachLine((line) => `Jan  2 10:15:30 host node[12]: ${line}`),
  'syslog on one line': `Jan  2 10:15:30 host node[12]: ${TRACE.replaceAll('\n', '#012')}\n`,
  kubernetes: eachLine((line) => `2026-01-02T10:15:30.1Z stderr F ${line}`),
  heroku: eachLine((line) => `2026-01-02T10:15:30.1+00:00 app[web.1]: ${line}`),
  'docker records': eachLine((line) => docker(`${line}\n`)),
  JSON: `${record}\n`,
  'JSON behind a prefix': `web-1  | ${record}\n`,
  'JSON in JSON in JSON': `${JSON.stringify({ message: docker(`${record}\n`) })}\n`,
  'indented JSON': `${JSON.stringify(JSON.parse(record), null, 2)}\n`,
  'JSON with escaped slashes': `${JSON.stringify({ stack: TRACE }).replaceAll('/', '\\/').replace('é', '\\u00e9')}\n`,
  'an array of lines': `${JSON.stringify({ stack: TRACE.trim().split('\n') })}\n`,
  'an indented array of lines': `${JSON.stringify({ stack: TRACE.trim().split('\n') }, null, 2)}\n`,
  logfmt: `level=error stack=${JSON.stringify(TRACE)} user=1\n`,
  'an object as Node prints it': `${inspect({ stack: TRACE.trim() }, { breakLength: 40 })}\n`,
  'spelled-out line breaks': `${TRACE.trim().replaceAll('\n', '\\n')}\n`,
  colours: TRACE.replace(
    /(\/srv\S+?):(\d+):(\d+)/g,
    '\x1b[36m$1\x1b[0m:\x1b[33m$2\x1b[0m:\x1b[33m$3\x1b[0m',
  ),
  'colours in JSON': `${JSON.stringify({ stack: eachLine((line) => `\x1b[31m${line}\x1b[39m`) })}\n`,
  'a mail quote': eachLine((line) => `> > ${line}`),
  'no indentation': eachLine((line) => line.trim()),
  'double spacing': TRACE.replaceAll('\n', '\n\n'),
  'one line': `${TRACE.replace(/\s+/g, ' ')}\n`,
  'hard spaces': TRACE.replaceAll(' ', '\u00a0').replaceAll('app', 'a\u200bpp'),
  HTML: `<pre>${TRACE.trim().replaceAll('\n', '<br>').replaceAll('  ', ' &nbsp;')}</pre>\n`,
  'wrapped by mail': TRACE.replaceAll(' (', '\n('),
  Firefox: `${MESSAGE}\nn@https://x.test:8443/@a/app.js?v=12:${first}\nasync*add@https://x.test/app.js#x:${second}\n`,
  Safari: `${MESSAGE}\nhttps://x.test/app.js:${first}\nglobal code@https://x.test/app.js:${second}\n`,
  Hermes: TRACE.replace(
    /\((.*):(\d+)\)/g,
    (_, file, column) => `(address at ${file}:${column - 1})`,
  ),
  'a path with "at"': trace('/srv/look at me (2)/app.js'),
  'percent-encoding': trace('file:///srv/my%20shop/%61pp.js'),
  'webpack-internal': trace('webpack-internal:///(app)/./dist/app.js'),
};

const ENCODINGS = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16, big-endian, unmarked': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
};
const EXPECTED = [{ message: MESSAGE, frames: [{ original: WEIGH }, { original: ADD }] }];
const rewrite = (input) =>
  place.whereami(['--rewrite', '--maps', 'dist'], Buffer.from(input), { encoding: 'buffer' })
    .stdout;
const REWRITTEN = `${MESSAGE}\n    at weigh (src/parcel.ts:2:24)\n    at Parcel.add (src/parcel.ts:6:5)\n`;

test.each(Object.entries(FORMS))('%s', (_name, input) => {
  expect(place.traces(input)).toMatchObject(EXPECTED);
  const output = String(rewrite(input));
  const frames = parseStack(output).flatMap((found) =>
    found.frames.map(({ generated }) => generated),
  );
  expect(frames).toMatchObject([WEIGH, ADD].map(({ line }) => ({ file: 'src/parcel.ts', line })));
  // Whatever was JSON still is, and every line without a frame is as it was.
  const [before, after] = [input, output].map((text) => text.split(/(?<=[\r\n])/));
  expect(after).toHaveLength(before.length);
  before.forEach((line, index) => {
    if (!/pp\.js/.test(line)) expect(after[index]).toBe(line);
    if (line.startsWith('{"')) expect(JSON.parse(after[index])).toBeTypeOf('object');
  });
});

test.each(Object.entries(ENCODINGS))('%s is read, and kept by --rewrite', (_name, encode) => {
  expect(place.traces(encode(TRACE))).toMatchObject(EXPECTED);
  expect(place.traces(gzipSync(encode(TRACE)))).toMatchObject(EXPECTED);
  expect(rewrite(encode(TRACE))).toEqual(encode(REWRITTEN));
});

test('--encoding names another legacy encoding', () => {
  const input = Buffer.concat([
    Buffer.from('Error: '),
    Buffer.from([0xe4, 0xe0]),
    Buffer.from('\n at n (a.js:1:1)'),
  ]);
  expect(place.traces(input, ['--encoding', 'windows-1251'])[0].message).toBe('Error: да');
});

test.each([
  ['Docker', `${docker(record.slice(0, 60))}\n${docker(`${record.slice(60)}\n`)}\n`],
  [
    'Kubernetes',
    `2026-01-02T10:15:30Z stderr P ${record.slice(0, 60)}\n2026-01-02T10:15:30Z stderr F ${record.slice(60)}\n`,
  ],
  ['mail, inside the path', TRACE.replaceAll('/srv/', '/srv/\n')],
])('a line that %s has split', (_name, input) => {
  expect(place.traces(input)).toMatchObject(EXPECTED);
});

test('new text is spelled for every string around it', () => {
  // A map's sources are URLs, in which a backslash separates folders.
  const odd = shop({ sourceRoot: 'say "\\hi"/x' });
  const output = odd.whereami(['--rewrite', '--maps', 'dist'], docker(`${record}\n`)).stdout;
  expect(JSON.parse(JSON.parse(output).log).err.stack).toContain(
    'at weigh (dist/say "/hi"/src/parcel.ts:2:24)',
  );
});
