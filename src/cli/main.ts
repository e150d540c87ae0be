import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../shared/errors.js';
import { codeFolder } from '../shared/load.js';
import { HELP, parseFlags } from './flags.js';
import { runCommand } from './read-logs.js';
import { writeMessage, writeOutput } from './terminal.js';

async function main(args: string[]): Promise<number> {
  const flags = parseFlags(args);
  if (!flags.help && !flags.version) return runCommand(flags);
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
