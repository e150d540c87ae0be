import type { CallScope, Nesting } from './call-scope.js';
import type { Colorize } from './colorize.js';
import type { Settings } from './settings.js';

export interface PrintedPlace {
  readonly file: string;
  /** 0 where it is unknown. */
  readonly line: number;
  readonly column: number;
  readonly function: string;
  /** The line is one of the running code, which may have been compiled from another line. */
  readonly compiled?: boolean;
}

/**
 * What printing needs from the runtime. `debug` and `traced` have one implementation, which takes
 * either Node's platform (node.ts in print/, debug/ and trace/) or the browser's (browser/).
 */
export interface Platform {
  /** A file's path as it is printed. */
  displayPath(file: string): string;
  /** A value as text, free of control characters and without the keys that `redact` hides. */
  valueText(value: unknown, settings: Settings, oneLine: boolean): string;
  /** Indents the further lines of a value under its label. Unset if every value takes one line. */
  alignValue?(label: string, text: string): string;
  /** `headingOf` with a cache. A browser does without, which keeps its build small. */
  cachedHeading?(
    place: PrintedPlace,
    platform: Platform,
    separator: string,
    colorize: Colorize,
  ): string;
  /** The destination can show an object itself, as a browser's console does. */
  readonly showsObjects: boolean;
  /** Writes to the default destination. Each `OBJECT_MARK` in `text` stands for the next object. */
  write(text: string, objects: readonly object[]): void;
  /** The colours of text that goes to the default destination or to `output`. */
  colorsFor(settings: Settings): Colorize;
  /** The traced call in whose async context the program is running. */
  activeScope(): CallScope | undefined;
  /** `nestingIn` of the active scope. */
  nesting(): Nesting | undefined;
}
