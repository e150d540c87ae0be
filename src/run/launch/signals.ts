// Gives the command each signal that is sent to this process, exactly once.
//
// Ctrl+C goes to the whole process group, so the command has it already, while `kill PID` goes to
// this process alone. Node can't tell the two apart. A sentinel can: it is an idle shell in the same
// group, which dies of a signal only if the group got it.
import { type ChildProcess, spawn } from 'node:child_process';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;

/**
 * It answers each line, to show that it lives. If its input ends without `stop`, this process was
 * killed outright, and it does the same to the command.
 */
const SENTINEL = `ulimit -c 0
while read -r line; do [ "$line" = stop ] && exit; echo; done
kill -KILL "$1"; [ -z "$2" ] || rm -rf "$2"`;

/** Returns the function that ends the forwarding. `folder` is removed if this process is killed. */
export function forwardSignals(child: ChildProcess, folder = ''): () => void {
  if (child.pid === undefined) return () => {};
  // On Windows, the console gives Ctrl+C to the command, and there are no other signals to pass on.
  if (process.platform === 'win32') return listenTo(['SIGINT', 'SIGBREAK'], () => {});
  const startSentinel = (): ChildProcess => {
    const parameters = ['-c', SENTINEL, 'whereami', String(child.pid), folder];
    const started = spawn('/bin/sh', parameters, {
      stdio: ['pipe', 'pipe', 'ignore'],
      env: { PATH: process.env['PATH'] },
    });
    // Without a shell, every signal is forwarded.
    started.on('error', () => {});
    started.stdin.on('error', () => {});
    return started;
  };
  let sentinel = startSentinel();
  let isStopped = false;
  let pending = Promise.resolve();
  const stopListening = listenTo(SIGNALS, (signal) => {
    pending = pending.then(async () => {
      const fatal = await signalThatEnded(sentinel);
      if (isStopped) return;
      if (fatal) sentinel = startSentinel();
      if (fatal !== signal) child.kill(signal);
    });
  });
  return () => {
    isStopped = true;
    stopListening();
    sentinel.stdin?.end('stop\n');
    sentinel.stdout?.destroy();
    sentinel.unref();
  };
}

/** `null` if the sentinel still answers. */
function signalThatEnded(sentinel: ChildProcess): Promise<NodeJS.Signals | null> {
  if (sentinel.pid === undefined || sentinel.signalCode || sentinel.exitCode !== null) {
    return Promise.resolve(sentinel.signalCode);
  }
  return new Promise((resolve) => {
    const settle = (): void => {
      sentinel.off('exit', settle).stdout!.off('data', settle);
      resolve(sentinel.signalCode);
    };
    sentinel.on('exit', settle).stdout!.on('data', settle);
    sentinel.stdin!.write('\n');
  });
}

function listenTo(
  signals: readonly NodeJS.Signals[],
  listener: (signal: NodeJS.Signals) => void,
): () => void {
  for (const signal of signals) process.on(signal, listener);
  return () => signals.forEach((signal) => process.off(signal, listener));
}
