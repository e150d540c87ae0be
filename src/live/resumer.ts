import { loadBuiltin } from '../shared/load.js';

const RESUME = `
const session = new (require('node:inspector').Session)();
if (Atomics.load(require('node:worker_threads').workerData, 0) === 0) {
  session.connectToMainThread();
  session.post('Debugger.enable');
  session.post('Debugger.resume');
  session.disconnect();
}`;

/**
 * With a debugger attached, Node ignores a resume from inside a pause and waits for one from
 * outside. Whether one is attached can't be asked, so wherever one could be, a thread sends it.
 * Call the result once the pause is over.
 */
export function resumeFromOutside(): () => void {
  const inspector = loadBuiltin('node:inspector');
  const { isMainThread, Worker } = loadBuiltin('node:worker_threads');
  if (!isMainThread || inspector.url() === undefined) return () => {};
  const isOver = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(RESUME, { eval: true, workerData: isOver, execArgv: [], env: {} });
  worker.unref();
  // If the thread fails, the pause is an ordinary breakpoint, which the user can leave.
  worker.on('error', () => {});
  return () => void Atomics.store(isOver, 0, 1);
}
