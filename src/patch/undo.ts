/// <reference lib="esnext.disposable" preserve="true" />

/**
 * A handle that undoes a change, by `restore()` or at the end of a `using` block.
 *
 * @example
 * {
 *   using _ = patch(Date, 'now', () => () => 0);
 *   Date.now(); // 0
 * }
 * Date.now() > 0; // true
 */
export interface Undo {
  /** Undoes the change. Calling it again does nothing. */
  restore(): void;
  /** The same as `restore`. A `using` declaration calls it at the end of its block. */
  [Symbol.dispose](): void;
}

/** @internal */
export function createUndo(restore: () => void): Undo {
  // Where the runtime lacks `Symbol.dispose`, compiled `using` looks for the registered symbol.
  const key: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
  return { restore, [key]: restore } as unknown as Undo;
}
