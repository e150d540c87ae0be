// Ways to hand text to a test runner's own standard error, around which its reporter redraws. None
// queues the text in this thread, and none goes through a test's spy. They rest on internals, so
// each says when it can't be used.
import { loadBuiltin } from '../shared/load.js';

export type Writer = (text: string) => unknown;

interface PipeHandle {
  readonly writeQueueSize: number;
  setBlocking(isBlocking: boolean): void;
}

/**
 * Posts text to the `process.stderr` of this thread's parent. The stream's `write` would hold back
 * each text until the parent had answered the one before, which an endless loop never hears. So
 * the method below it is called, on a stand-in that keeps the stream's own bookkeeping untouched.
 */
export function postToParentThread(text: string): boolean {
  const { MessagePort } = loadBuiltin('node:worker_threads');
  const stream = process.stderr;
  const standIn = Object.create(stream) as Record<symbol, unknown>;
  let isPosted = false;
  for (const key of Object.getOwnPropertySymbols(stream)) {
    const value: unknown = Reflect.get(stream, key);
    if (Array.isArray(value)) standIn[key] = [];
    if (!(value instanceof MessagePort)) continue;
    standIn[key] = {
      postMessage(message: unknown): void {
        value.postMessage(message);
        isPosted = true;
      },
    };
  }
  try {
    stream._writev?.call(standIn, [{ chunk: text, encoding: 'utf8' }], () => {});
  } catch {
    // Whether the text went out is all that matters.
  }
  return isPosted;
}

/**
 * Calls a writer that sends a message to the parent process. Node queues messages while the channel
 * is full, so it is made to block for the length of the call, and is not used behind a queue.
 */
export function sendToParentProcess(writer: Writer, text: string): boolean {
  const key = Object.getOwnPropertySymbols(process).find(
    ({ description }) => description === 'kChannelHandle',
  );
  const handle = key && (Reflect.get(process, key) as PipeHandle | null);
  if (!handle || !process.connected || handle.writeQueueSize !== 0) return false;
  handle.setBlocking(true);
  try {
    writer(text);
  } finally {
    handle.setBlocking(false);
  }
  return true;
}
