// Sends closures to the workers, which have never seen their code, and prints the results.
// Start worker.ts once or more, then: REDIS_PORT=6379 PICKLE_KEY=secret npx tsx producer.ts
import { Queue, QueueEvents } from 'bullmq';
import { dumps, loads } from 'whereami-ts/pickle';

const key = process.env.PICKLE_KEY!;
const connection = { host: '127.0.0.1', port: Number(process.env.REDIS_PORT ?? 6379) };
const queue = new Queue('closures', { connection });
const events = new QueueEvents('closures', { connection });
await events.waitUntilReady();

const power = (exponent: number) => (base: number) => async () => {
  await new Promise((resolve) => setTimeout(resolve, 300));
  return base ** exponent;
};

const results = [1, 2, 3, 4, 5, 6].map(power(2)).map(async (closure) => {
  const job = await queue.add('run', dumps(closure, { key }));
  return loads(await job.waitUntilFinished(events), { key });
});
console.log(await Promise.all(results));
await Promise.all([queue.close(), events.close()]);
