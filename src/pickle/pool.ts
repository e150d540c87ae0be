// The caller's side of the worker pool: it starts the pool, sends each job and loads the reply.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { runInThisContext } from 'node:vm';
import type Tinypool from 'tinypool';
import { isOwnFile } from '../callsite/own-code.js';
import type { AnyFunction } from '../shared/callable.js';
import { messageOf, WhereamiError } from '../shared/errors.js';
import { codeFolder } from '../shared/load.js';
import { pathOf } from '../source/files.js';
import { parseFrame } from '../stack/parse-frame.js';
import { decodeGraph } from './decoder.js';
import { encodeGraph } from './encoder.js';
import type { Graph } from './format.js';
import { sendProcess, type SentProcess, threadFlagsOf } from './job-process.js';
import { sendSettings, type SentSettings } from './job-settings.js';
import { findPackage } from './packages.js';

export interface WorkerJob {
  readonly function: AnyFunction;
  readonly this: unknown;
  readonly arguments: unknown[];
}

/** What a thread gets for each call. `text` is the pickled job. */
export interface JobMessage extends SentSettings {
  readonly text: string;
  readonly process: SentProcess;
}

export type JobOutcome = { readonly result: unknown } | { readonly error: unknown };

const IDLE_MILLISECONDS = 10_000;

let pool: Promise<Tinypool> | undefined;

export async function runJob(job: WorkerJob): Promise<unknown> {
  const text = JSON.stringify(encodeGraph(job, true));
  const { sent, flushOutput } = sendSettings();
  const message: JobMessage = { text, process: sendProcess(), ...sent };
  pool ??= startPool();
  const workers = await pool;
  const reply = await workers
    .run(message, { transferList: sent.outputPort ? [sent.outputPort] : [] })
    .finally(flushOutput)
    .catch((error: unknown) => {
      const cause = `The worker crashed (${/process\.exit\(\d+\)/.exec(messageOf(error))?.[0] ?? messageOf(error)})`;
      throw new WhereamiError(
        'WORKER_CRASHED',
        cause,
        'Throw an error to fail a call; later calls get a new worker',
        { cause: error },
      );
    });
  const [outcome] = (await decodeGraph(JSON.parse(reply as string) as Graph)) as [JobOutcome];
  if ('result' in outcome) return outcome.result;
  throw withCallerFrames(outcome.error);
}

/**
 * Rewrites the stack of an error from a worker: the frames of the pool and of this package are
 * dropped, and the frames that await the call in this thread are appended.
 */
function withCallerFrames(error: unknown): unknown {
  if (!types.isNativeError(error) || typeof error.stack !== 'string') return error;
  const callers =
    new Error().stack
      ?.split('\n')
      .filter((line) => /^\s+at async /.test(line) && !isOwnFrameLine(line)) ?? [];
  const own = error.stack
    .split('\n')
    .filter((line) => !/^\s+at .*[\\/]tinypool[\\/]/.test(line) && !isOwnFrameLine(line));
  Reflect.set(error, 'stack', [...own, ...callers].join('\n'));
  return error;
}

function isOwnFrameLine(line: string): boolean {
  return isOwnFile(pathOf(parseFrame(line)?.file ?? '') ?? '');
}

async function startPool(): Promise<Tinypool> {
  const file = workerFile();
  const { default: Pool } = await import('tinypool').catch(() => requirePool(file));
  const started = new Pool({
    filename: pathToFileURL(file).href,
    minThreads: 0,
    maxThreads: availableParallelism(),
    idleTimeout: IDLE_MILLISECONDS,
    execArgv: threadFlagsOf(process.execArgv),
    // Waiting in Atomics would hold up a job's timers and console output.
    useAtomics: false,
  });
  // A worker that crashes between calls has no call to reject.
  return started.on('error', () => {});
}

/**
 * Loads the pool under Jest, which forbids `import()` and replaces `require`. The main context
 * still has Node's own `require`.
 */
function requirePool(from: string): typeof import('tinypool') {
  const { createRequire } = (runInThisContext('process') as NodeJS.Process).getBuiltinModule(
    'node:module',
  );
  return createRequire(from)('tinypool') as typeof import('tinypool');
}

/** The worker's entry file: beside this code or, if that is bundled, in the installed package. */
function workerFile(): string {
  const installed = findPackage('whereami-ts', process.cwd());
  const folders = [
    codeFolder && /whereami|dist.code$/.test(codeFolder) && codeFolder,
    installed && join(installed, 'dist/code'),
  ];
  const file = folders
    .flatMap((folder) => (folder ? [join(folder, 'worker.js')] : []))
    .find(existsSync);
  if (file) return file;
  throw new WhereamiError(
    'MISSING_MODULE',
    "A worker needs whereami-ts's own files, and they are not installed",
    'Keep the package out of the bundle',
  );
}
