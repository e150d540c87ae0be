import { existsSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { LineTarget } from '../run/config.js';
import type { LaunchRequest } from '../run/launch/launch.js';
import { describeValue } from '../shared/errors.js';
import { isFile } from '../source/files.js';
import { orUsageError, usageError } from './flags.js';

export const RUN_HELP = `Runs a command, and shows what its Node programs hold, with no change to their code.

Usage
  whereami run -- npx tsx app.ts
  whereami run --console -- npm run dev
  whereami run --at src/cart.ts:12 -- npm test

An uncaught error, an unhandled rejection or a failing test shows the variables
of its frames, on standard error.

  --caught         so does an error that something catches, as a server does
  --console        start each console line with its place, and label bare values
  --at FILE:LINE   print the variables each time that line is about to run, up
                   to 100 times; may be repeated
  --redact NAME    hide the values of this name too; may be repeated
  --no-redact      show the values whose names look like those of secrets
  --help

Exit status: the command's own; 2 for a wrong call, 126 or 127 if the command
can't be started.
`;

const FLAGS = {
  caught: { type: 'boolean' },
  console: { type: 'boolean' },
  at: { type: 'string', multiple: true },
  redact: { type: 'string', multiple: true },
  'no-redact': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** Where a file or folder is named `run`, the word may also be the first of several logs to read. */
export function isRunCommand([first, ...rest]: readonly string[]): boolean {
  if (first !== 'run') return false;
  if (!existsSync('run')) return true;
  const separator = rest.indexOf('--');
  const flags = separator < 0 ? rest : rest.slice(0, separator);
  if (flags.some((flag) => /^--(?:caught|console|at|redact|no-redact|help)(?:=|$)/.test(flag)))
    return true;
  const program = rest[separator + 1];
  return separator >= 0 && program !== undefined && !isDataFile(program);
}

function isDataFile(name: string): boolean {
  return isFile(name) && (statSync(name).mode & 0o111) === 0 && process.platform !== 'win32';
}

/** `undefined` for `--help`. The command starts after `--`, or else at the first word that is no flag. */
export function parseRunFlags(args: string[]): LaunchRequest | undefined {
  const { tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  const start = tokens.find(({ kind }) => kind !== 'option');
  const own = args.slice(0, start?.index);
  const command = args.slice(own.length + Number(start?.kind === 'option-terminator'));
  const { values } = orUsageError(() => parseArgs({ args: own, options: FLAGS }), 'whereami run');
  if (values.help) return undefined;
  if (!command[0])
    throw usageError('No command was given', 'Put it after --, as in whereami run -- node app.js');
  if (values.redact?.includes(''))
    throw usageError('--redact has an empty name', 'Give the name of a variable or a key');
  const at = new Map(
    (values.at ?? []).map(parseTarget).map((target) => [`${target.line} ${target.file}`, target]),
  );
  return {
    command,
    config: {
      caught: values.caught ?? false,
      console: values.console ?? false,
      at: [...at.values()],
      redact: values.redact ?? [],
      hidesSecrets: !values['no-redact'],
    },
  };
}

/** A column may follow the line, as in a place that was copied from a stack trace. */
function parseTarget(text: string): LineTarget {
  const [, name, line] = /^(.+?):([1-9]\d{0,8})(?::\d+)?$/.exec(text) ?? [];
  if (name === undefined) {
    throw usageError(
      `--at is ${describeValue(text)}`,
      'Give a file and a line, as in --at src/cart.ts:12',
    );
  }
  // Node knows a module by its real path.
  if (isFile(name)) return { text, file: realpathSync(name), line: Number(line) };
  const isExact = isAbsolute(name) || /^\.\.?[\\/]/.test(name);
  return { text, file: isExact ? resolve(name) : name, line: Number(line) };
}
