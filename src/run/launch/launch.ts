// Starts the command of `whereami run`, and ends as that command ends.
import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeNotice } from '../../print/standard-error.js';
import { messageOf } from '../../shared/errors.js';
import { loadBuiltin } from '../../shared/load.js';
import type { RunConfig } from '../config.js';
import { commandTextOf, limitOf } from './command-text.js';
import { environmentFor } from './environment.js';
import { forwardSignals } from './signals.js';
import { summaryOf } from './summary.js';

export interface LaunchRequest {
  readonly command: readonly string[];
  readonly config: RunConfig;
}

type Ending =
  { status: number | null; signal: NodeJS.Signals | null } | { error: NodeJS.ErrnoException };

/** Returns the exit status. If a signal has ended the command, the same one ends this process. */
export async function launch({ command, config: flags }: LaunchRequest): Promise<number> {
  releaseDebuggerPort();
  const config = { ...flags, ...temporaryFolder() };
  const text = commandTextOf(command);
  const limit = limitOf(text);
  if (limit) writeNotice(limit.message);
  const env = limit?.isFatal ? process.env : environmentFor(config, text);
  // On Windows, `npm` and the like are scripts, which only a shell can start.
  const start = process.platform === 'win32' ? (await import('cross-spawn')).default : spawn;
  const child = start(command[0]!, command.slice(1), { stdio: 'inherit', env });
  const stopForwarding = forwardSignals(child, config.folder);
  const ending = await endOf(child);
  if (!('error' in ending) && !limit?.isFatal) {
    for (const message of summaryOf(config, limit !== undefined)) writeNotice(message);
  }
  if (config.folder) rmSync(config.folder, { recursive: true, force: true, maxRetries: 3 });
  stopForwarding();
  if ('error' in ending) return reportStartFailure(command[0]!, ending.error);
  if (!ending.signal) return ending.status!;
  process.kill(process.pid, ending.signal);
  // Node ignores a few signals, and a shell would give this status for them.
  return 128 + constants.signals[ending.signal];
}

function endOf(child: ChildProcess): Promise<Ending> {
  return new Promise((resolve) => {
    child.on('exit', (status, signal) => resolve({ status, signal }));
    // An error after the start only says that a signal could not be sent.
    child.on(
      'error',
      (error) => (child.pid === undefined || 'spawnargs' in error) && resolve({ error }),
    );
  });
}

function reportStartFailure(program: string, error: NodeJS.ErrnoException): number {
  if (error.code === 'ENOENT') {
    writeNotice(`cannot run ${program}: no such command. ${remedyFor(program)}`);
    return 127;
  }
  writeNotice(
    `cannot run ${program}: ${messageOf(error)}. Make it executable, or start it through its runner, as in node app.js.`,
  );
  return 126;
}

function remedyFor(program: string): string {
  if (/^\w+=/.test(program))
    return 'Set a variable in front of whereami, or start the command with env.';
  if (/\s/.test(program))
    return "Leave out the quotes, or give the text to a shell, as in sh -c '…'.";
  return 'Start a script through its runner, as in node app.js or npx tsx app.ts.';
}

/** Without a folder that it can write to, each process speaks for itself. */
function temporaryFolder(): { folder?: string } {
  try {
    return { folder: mkdtempSync(join(tmpdir(), 'whereami-run-')) };
  } catch {
    return {};
  }
}

/** An `--inspect` in NODE_OPTIONS is meant for the program, which needs the port. */
function releaseDebuggerPort(): void {
  if (process.env['NODE_OPTIONS']?.includes('--inspect')) loadBuiltin('node:inspector').close();
}
