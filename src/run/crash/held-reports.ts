// A test may start a worker or a process that is meant to crash, and may check all that it prints.
// So the report of such a crash is held in the shared state, and shown only if the test fails.
import type { SharedState } from '../shared-state.js';

export interface HeldReports {
  /** Says that tests run in this process. */
  announceTests(): void;
  /** Whether tests run in another thread of this process, or in its parent. */
  isStartedByTest(): boolean;
  hold(report: string): void;
  /** The reports that have been held for this process since the last `take`. */
  take(): string;
}

const testsKey = (pid: number): string => `tests-${pid}`;
const heldKey = (pid: number): string => `held-${pid}`;

export function createHeldReports(shared: SharedState): HeldReports {
  const { pid, ppid } = process;
  const starter = (): number | undefined =>
    [pid, ppid].find((each) => shared.read(testsKey(each)) !== undefined);
  let taken = 0;
  return {
    announceTests: () => void shared.claim(testsKey(pid)),
    isStartedByTest: () => starter() !== undefined,
    hold(report) {
      const key = heldKey(starter()!);
      // Two that crash at once may get the same number.
      while (!shared.claim(`${key}-${shared.increment(key)}`, report));
    },
    take() {
      const first = taken + 1;
      taken = shared.count(heldKey(pid));
      return Array.from(
        { length: taken - first + 1 },
        (_, index) => shared.read(`${heldKey(pid)}-${first + index}`) ?? '',
      ).join('');
    },
  };
}
