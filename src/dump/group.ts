// Counts how often each distinct crash occurs, for `--group`.
import type { ResolvedTrace } from './map/resolution.js';

export interface CrashGroup {
  /** The first trace of this crash. */
  readonly trace: ResolvedTrace;
  count: number;
}

export class CrashCounter {
  readonly #groups = new Map<string, CrashGroup>();

  add(trace: ResolvedTrace): void {
    const key = crashKey(trace);
    const group = this.#groups.get(key);
    if (group) group.count++;
    else this.#groups.set(key, { trace, count: 1 });
  }

  mostFrequentFirst(): CrashGroup[] {
    return [...this.#groups.values()].sort((left, right) => right.count - left.count);
  }
}

/** Two traces get the same key if their original frames are the same, whatever their messages are. */
function crashKey({ frames, cause, errors = [] }: ResolvedTrace): string {
  // Node leaves out some of its own frames when it prints an error with a cause.
  const own = frames.filter(({ external }) => external !== 'runtime');
  const places = (own.length > 0 ? own : frames).map(({ original, generated }) => {
    const { file, line, column, function: name } = original ?? generated;
    return `${file ?? name}:${line}:${column}`;
  });
  return `${places.join('\n')}(${cause ? crashKey(cause) : ''})[${errors.map(crashKey)}]`;
}
