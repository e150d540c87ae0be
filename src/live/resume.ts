import { loadBuiltin } from '../shared/load.js';

const RESUME_SCRIPT = `
const session = new (require('node:inspector').Session)();
if (Atomics.load(require('node:worker_threads').workerData, 0) === 0) {
  session.connectToMainThread();
  session.post('Debugger.enable');
  session.post('Debugger.resume');
  session.disconnect();
}`;

/**
 * With a debugger attached, Node ignores a resume that is sent from inside a pause, and waits for
 * one from outside. There is no way to ask whether a debugger is attached, so a worker thread sends
 * the resume whenever the inspector's port is open. Call the returned function once the pause is
 * over, so that the worker does not resume a later one.
 */
export function resumeFromWorker(): () => void {
  const inspector = loadBuiltin('node:inspector');
  const { isMainThread, Worker } = loadBuiltin('node:worker_threads');
  if (!isMainThread || inspector.url() === undefined) return () => {};
  const isOver = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(RESUME_SCRIPT, {
    eval: true,
    workerData: isOver,
    execArgv: [],
    env: {},
  });
  worker.unref();
  // If the thread fails, the pause is an ordinary breakpoint, which the user can leave.
  worker.on('error', () => {});
  return () => void Atomics.store(isOver, 0, 1);
}
