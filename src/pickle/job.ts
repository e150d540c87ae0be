import { parentPort } from 'node:worker_threads';
import { messageOf } from '../shared/errors.js';
import { decode } from './decoder.js';
import { encode } from './encoder.js';
import type { Graph } from './format.js';
import { becomePoolWorker, type Job, type Outcome } from './workers.js';

/** Makes this thread a worker of the pool, and returns the function that answers each job. */
export function serveJobs(): (text: string) => Promise<string> {
  becomePoolWorker();
  // The pool notices no exit, but takes any message that it doesn't expect for a crash.
  const report = (code: number): void => parentPort?.postMessage(`process.exit(${code})`);
  process.on('exit', report).on('uncaughtExceptionMonitor', () => process.off('exit', report));
  return async (text) => replyFor(await outcomeOf(text));
}

async function outcomeOf(text: string): Promise<Outcome> {
  try {
    // Each call has its own copy of everything, whichever worker it lands in.
    const [job] = (await decode(JSON.parse(text) as Graph, true)) as [Job];
    return { result: await Reflect.apply(job.function, job.this, job.arguments) };
  } catch (error) {
    return { error };
  }
}

function replyFor(outcome: Outcome): string {
  try {
    return JSON.stringify(encode(outcome, true));
  } catch (refusal) {
    return JSON.stringify(
      encode({ error: 'error' in outcome ? plainError(outcome.error) : refusal }, true),
    );
  }
}

/** What can be sent of an error that holds something which can't. */
function plainError(thrown: unknown): Error {
  const { name, stack, code } = Object(thrown) as Record<string, unknown>;
  const texts = Object.entries({ name, stack, code }).filter(
    ([, value]) => typeof value === 'string',
  );
  return Object.assign(new Error(messageOf(thrown)), Object.fromEntries(texts));
}
