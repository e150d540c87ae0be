// Test runners have no hook that works without a line in their configuration. Each keeps its state
// in an object that a preloaded file can reach, so reads and writes of that object serve as events.
import { unnoticed } from '../../live/watcher.js';
import { noticeTestRunner } from '../../print/test-output.js';
import { setTestGlobals } from '../../shared/test-globals.js';

const adopted = new WeakSet<object>();

/** Notes the realm in which a runner runs its tests. It is `false` if this state is known already. */
export function adoptRunner(global: object, state: object): boolean {
  if (adopted.has(state)) return false;
  adopted.add(state);
  setTestGlobals(global);
  noticeTestRunner();
  return true;
}

/** Turns a property into an accessor that holds the same value, and reports its use. */
export function observeProperty<Holder extends object, Key extends keyof Holder>(
  holder: Holder,
  key: Key,
  { onRead, onWrite }: { onRead?(): void; onWrite?(value: Holder[Key]): void },
): void {
  let current = holder[key];
  Object.defineProperty(holder, key, {
    configurable: true,
    enumerable: true,
    get() {
      if (onRead) unnoticed(onRead);
      return current;
    },
    set(value: Holder[Key]) {
      current = value;
      if (onWrite) unnoticed(() => onWrite(value));
    },
  });
}
