// The printing platform of Node, Bun and Deno.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { memoize } from '../shared/cache.js';
import { loadBuiltin } from '../shared/load.js';
import { ansiColor, STANDARD_ERROR, wantsColor } from './ansi.js';
import { type CallScope, nestingIn } from './call-scope.js';
import { type Colorize, noColor } from './colorize.js';
import { cachedHeading } from './heading-cache.js';
import { inspectValue } from './inspect.js';
import { displayPath } from './paths.js';
import type { Platform } from './platform.js';
import type { Settings } from './settings.js';
import { writeStandardError } from './standard-error.js';
import { reachesTerminal } from './test-output.js';
import { alignValue } from './text.js';

let storage: AsyncLocalStorage<CallScope> | undefined;

/** Made at the first traced call, since on Node 20 it slows every promise from then on. */
export function scopeStorage(): AsyncLocalStorage<CallScope> {
  return (storage ??= new (loadBuiltin('node:async_hooks').AsyncLocalStorage)());
}

export const nodePlatform: Platform = {
  displayPath,
  valueText: inspectValue,
  alignValue,
  cachedHeading,
  showsObjects: false,
  write: (text) => writeStandardError(`${text}\n`),
  colorsFor: memoize(({ color, output }: Settings): Colorize => {
    const hasColor = color ?? (!output && wantsColor(STANDARD_ERROR, reachesTerminal));
    return hasColor ? ansiColor : noColor;
  }),
  activeScope: () => storage?.getStore(),
  nesting: () => nestingIn(storage?.getStore()),
};
