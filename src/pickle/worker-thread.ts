// The worker's side of the pool: it loads each job, runs it, and pickles the outcome.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../shared/errors.js';
import { decodeGraph } from './decoder.js';
import { encodeGraph } from './encoder.js';
import type { Graph } from './format.js';
import { receiveProcess } from './job-process.js';
import { receiveSettings } from './job-settings.js';
import type { JobMessage, JobOutcome, WorkerJob } from './pool.js';
import { markAsPoolWorker } from './workers.js';

/** Makes this thread a worker of the pool, and returns the function that answers each job. */
export function serveJobs(): (message: JobMessage) => Promise<string> {
  markAsPoolWorker();
  // The pool does not notice when a worker exits, but it treats an unexpected message as a crash,
  // so one is sent on exit. An uncaught exception reaches the pool by itself.
  const report = (code: number): void => parentPort?.postMessage(`process.exit(${code})`);
  process.on('exit', report).on('uncaughtExceptionMonitor', () => process.off('exit', report));
  return async (message) => {
    receiveProcess(message.process);
    receiveSettings(message);
    return encodeReply(await executeJob(message.text));
  };
}

async function executeJob(text: string): Promise<JobOutcome> {
  try {
    // Ids are ignored so that no call sees what an earlier call in this worker did to a class.
    const [job] = (await decodeGraph(JSON.parse(text) as Graph, true)) as [WorkerJob];
    return { result: await Reflect.apply(job.function, job.this, job.arguments) };
  } catch (error) {
    return { error };
  }
}

function encodeReply(outcome: JobOutcome): string {
  try {
    return JSON.stringify(encodeGraph(outcome, true));
  } catch (encodingError) {
    return JSON.stringify(
      encodeGraph(
        { error: 'error' in outcome ? simplifyError(outcome.error) : encodingError },
        true,
      ),
    );
  }
}

/** Copies the message, name, stack and code of an error that cannot be pickled whole. */
function simplifyError(thrown: unknown): Error {
  const { name, stack, code } = Object(thrown) as Record<string, unknown>;
  const texts = Object.entries({ name, stack, code }).filter(
    ([, value]) => typeof value === 'string',
  );
  return Object.assign(new Error(messageOf(thrown)), Object.fromEntries(texts));
}
