// Puts the lines of a trace behind each prefix and into each container that the command reads.
import { parse } from 'csv-parse/sync';
import { legacyDecoderFor } from '../../src/cli/flags.ts';
import { createTraceLister } from '../../src/dump/list-traces.ts';
import { FrameMapper } from '../../src/dump/map/frame-mapper.ts';
import { createLogRewriter } from '../../src/dump/rewrite-log.ts';

const eachLine = (prefix) => (lines) => lines.map((line) => prefix + line);

export const PREFIXES = {
  none: (lines) => lines,
  'time stamps': eachLine('2026-01-02T10:15:30.123Z '),
  'time stamps with a comma': eachLine('2026-01-02 10:15:30,123 '),
  compose: eachLine('web-1  | '),
  pm2: eachLine('0|api      | 2026-01-02T10:15:30: '),
  Turborepo: eachLine('api:start: '),
  syslog: eachLine('Jan  2 10:15:30 host node[12]: '),
  Kubernetes: eachLine('2026-01-02T10:15:30.1Z stderr F '),
  Heroku: eachLine('2026-01-02T10:15:30.1+00:00 app[web.1]: '),
  mail: eachLine('> '),
};

const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;

/** `rowsOf` gives the cells that hold the lines. An independent parser reads them back. */
const table = (delimiter, { head = [], hasHeader = true, rowsOf, lineBreak = '\n' } = {}) => ({
  write(lines) {
    const cell = (text) => (/["\n]/.test(text) || text.includes(delimiter) ? quote(text) : text);
    const rows = [...(rowsOf?.(lines) ?? [lines.join('\n')]), 'all fine'].map((text) =>
      ['2026-01-02 03:04:05', cell(text), '500'].join(delimiter),
    );
    const header = hasHeader ? [['time', 'message', 'status'].join(delimiter)] : [];
    return [...head, ...header, ...rows, ''].join(lineBreak);
  },
  read: (text) =>
    parse(text, { delimiter, from_line: head.length + 1 })
      .slice(Number(hasHeader), -1)
      .map((row) => row[1])
      .join('\n'),
});

const json = (wrap, unwrap, indent) => ({
  write: (lines) => `${JSON.stringify(wrap(lines), null, indent)}\n`,
  read: (text) => unwrap(JSON.parse(text)),
});
const inStack = [(lines) => ({ err: { stack: lines.join('\n') }, a: 1 }), ({ err }) => err.stack];
const inArray = [(stack) => [{ id: 1 }, { stack }], (list) => list[1].stack.join('\n')];

/** `read` takes the lines out again, and throws if the container is not valid. */
export const CONTAINERS = {
  none: { write: (lines) => `${lines.join('\n')}\n`, read: (text) => text.slice(0, -1) },
  CSV: table(','),
  'CSV with a title': table(';', { head: ['Errors of January', ''] }),
  'CSV with a sep= line': table('|', { head: ['sep=|'] }),
  'CSV without a header': table(',', { hasHeader: false }),
  'CSV with a line in each row': table(',', { rowsOf: (lines) => lines, lineBreak: '\r\n' }),
  TSV: table('\t'),
  JSON: json(...inStack),
  'indented JSON': json(...inStack, 2),
  'an array of lines': json(...inArray),
  'an indented array of lines': json(...inArray, '\t'),
  Docker: {
    write: (lines) =>
      lines.map((line) => `${JSON.stringify({ log: `${line}\n`, stream: 'stderr' })}\n`).join(''),
    read: (text) => text.replace(/.+\n/g, (line) => JSON.parse(line).log).slice(0, -1),
  },
  logfmt: {
    write: (lines) => `level=error stack=${JSON.stringify(lines.join('\n'))} user=1\n`,
    read: (text) => JSON.parse(/^level=error stack=(.*) user=1\n$/.exec(text)[1]),
  },
  'a workflow command': {
    write: (lines) =>
      `::error title=a::${lines.join('\n').replace(/[%\n]/g, encodeURIComponent)}\n`,
    read: (text) => decodeURIComponent(/^::error title=a::(.*)\n$/.exec(text)[1]),
  },
};

async function run(create, input, chunkSize) {
  const bytes = Buffer.from(input);
  const [written, notes] = [[], new Set()];
  const processor = create({
    write: (data) => written.push(Buffer.from(data)),
    note: (text) => notes.add(text),
  });
  async function* chunks() {
    for (let start = 0; start < bytes.length; start += chunkSize)
      yield bytes.subarray(start, start + chunkSize);
  }
  await processor.read({ bytes: chunks(), isLive: false });
  processor.finish();
  return { output: Buffer.concat(written), notes: [...notes] };
}

/** The command's two modes, in this process, with the input in chunks of a given size. */
export function commandWith(maps) {
  const mapper = new FrameMapper({ maps });
  const options = { json: true, decodeLegacy: legacyDecoderFor() };
  return {
    async list(input, chunkSize = 65_536) {
      const lister = (sink) => createTraceLister(mapper, sink, options);
      const { output } = await run(lister, input, chunkSize);
      return String(output).split('\n').filter(Boolean).map(JSON.parse);
    },
    async notes(input) {
      return (await run((sink) => createTraceLister(mapper, sink, options), input, 65_536)).notes;
    },
    rewrite: (input, chunkSize = 65_536) =>
      run((sink) => createLogRewriter(mapper, sink), input, chunkSize),
  };
}
