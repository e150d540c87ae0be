import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../shared/errors.js';
import { codeFolder } from '../shared/load.js';
import { HELP, parseFlags } from './flags.js';
import { isRunCommand, parseRunFlags, RUN_HELP } from './run-flags.js';
import { writeMessage, writeOutput } from './terminal.js';

/** Each half of the command is loaded only when it is used, since both are quick only that way. */
async function main(args: string[]): Promise<number> {
  if (isRunCommand(args)) {
    const request = parseRunFlags(args.slice(1));
    if (request) process.exit(await (await import('../run/launch/launch.js')).launch(request));
    writeOutput(RUN_HELP);
    return 0;
  }
  const flags = parseFlags(args);
  if (!flags.help && !flags.version) return (await import('./read-logs.js')).readLogs(flags);
  const manifest = JSON.parse(readFileSync(join(codeFolder!, '../../package.json'), 'utf8')) as {
    version: string;
  };
  writeOutput(flags.help ? HELP : `${manifest.version}\n`);
  return 0;
}

main(process.argv.slice(2)).then(
  (status) => (process.exitCode = status),
  (error: unknown) => {
    writeMessage(messageOf(error));
    process.exit(2);
  },
);
