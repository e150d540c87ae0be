import type { Platform } from '../platform.js';

/** What short values need from the runtime, beyond printing. */
export interface ShortPlatform extends Platform {
  readonly types: {
    isPromise(value: unknown): boolean;
    isNativeError(value: unknown): boolean;
    isProxy?(value: unknown): boolean;
  };
  /** The prototypes of the runtime's own classes that a line sums up, beyond those of the web. */
  builtInPrototype?(className: string): object | undefined;
}
