/// <reference lib="esnext.disposable" preserve="true" />

/** Undoes a change: at the end of a `using` block, or when asked. A second time does nothing. */
export interface Undo {
  restore(): void;
  [Symbol.dispose](): void;
}

/** @internal */
export function undoHandle(restore: () => void): Undo {
  // Compilers use the registered symbol where the runtime has none.
  const key: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
  return { restore, [key]: restore } as unknown as Undo;
}
