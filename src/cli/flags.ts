import { parseArgs } from 'node:util';
import { describeValue, messageOf, WhereamiError } from '../shared/errors.js';

export const HELP = `Turns a minified stack dump or a log into original files, functions and lines.

Usage
  node dist/app.js 2>&1 | whereami
  whereami crash.log --maps dist
  whereami dist/app.js:1:3456
  tail -f app.log | whereami --rewrite
  whereami run -- npm test    variables at a crash; see whereami run --help

Where to look
  --maps PATH      a folder or file with source maps; may be repeated
  --root FOLDER    the project, for sources that no map holds
  --fetch ORIGIN   allow fetching scripts and maps from this one origin

What to print
  --context N      source lines before and after each frame's (default 2)
  --all            also the frames of the runtime and of libraries, with source
  --json           one trace a line
  --group          each distinct crash once, most frequent first
  --rewrite        the whole input, with only its frames replaced

  --encoding NAME  for lines that are not UTF-8 (default windows-1252)
  --help, --version

Exit status: 0 if a trace was found, 1 if none, 2 for a wrong call, an
unreadable file or a failed write.
`;

export interface Flags {
  /** Files, locations such as `app.js:1:34`, or `-` for standard input. */
  readonly inputs: readonly string[];
  readonly maps?: string[];
  readonly root?: string;
  readonly fetch?: string;
  readonly encoding?: string;
  readonly context: number;
  readonly all?: boolean;
  readonly json?: boolean;
  readonly group?: boolean;
  readonly rewrite?: boolean;
  readonly help?: boolean;
  readonly version?: boolean;
}

const STRING_FLAG = { type: 'string' } as const;
const BOOLEAN_FLAG = { type: 'boolean' } as const;
const FLAGS = {
  maps: { ...STRING_FLAG, multiple: true },
  root: STRING_FLAG,
  fetch: STRING_FLAG,
  encoding: STRING_FLAG,
  context: STRING_FLAG,
  all: BOOLEAN_FLAG,
  json: BOOLEAN_FLAG,
  group: BOOLEAN_FLAG,
  rewrite: BOOLEAN_FLAG,
  help: { ...BOOLEAN_FLAG, short: 'h' },
  version: { ...BOOLEAN_FLAG, short: 'v' },
} as const;

export function parseFlags(args: string[]): Flags {
  const { values, positionals } = orUsageError(() =>
    parseArgs({ args, options: FLAGS, allowPositionals: true }),
  );
  const { context = '2', rewrite, json, group } = values;
  if (!/^\d{1,6}$/.test(context))
    throw usageError(`--context is ${describeValue(context)}`, 'Give a number of lines, from 0');
  if (rewrite && (json || group))
    throw usageError("--rewrite keeps the log's own form", 'Leave out --json and --group');
  return { ...values, context: Number(context), inputs: positionals };
}

export function legacyDecoderFor(encoding = 'windows-1252'): (bytes: Buffer) => string {
  const decoder = orUsageError(() => new TextDecoder(encoding));
  // Without `stream`, Node 20 decodes windows-1252 as if it were Latin-1.
  return (bytes) => decoder.decode(bytes, { stream: true });
}

export function orUsageError<Result>(read: () => Result, command = 'whereami'): Result {
  try {
    return read();
  } catch (error) {
    throw usageError(messageOf(error).split(/\.\s|\n/)[0]!, `See ${command} --help`);
  }
}

export function usageError(cause: string, remedy: string): WhereamiError {
  return new WhereamiError('INVALID_OPTION', cause, remedy);
}
