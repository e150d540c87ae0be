// Runs any closure that was signed with the key, and nothing else.
// REDIS_PORT=6379 PICKLE_KEY=secret npx tsx worker.ts
import { Worker } from 'bullmq';
import { dumps, loads } from 'whereami-ts/pickle';

const key = process.env.PICKLE_KEY!;
const connection = { host: '127.0.0.1', port: Number(process.env.REDIS_PORT ?? 6379) };

new Worker<string, string>(
  'closures',
  async (job) => {
    console.log(`running job ${job.id}`);
    const closure = await loads<() => unknown>(job.data, { key });
    return dumps(await closure(), { key });
  },
  // A job whose worker has died goes to another one, so a closure may run more than once.
  { connection, lockDuration: 3000, stalledInterval: 1000, maxStalledCount: 3 },
);
