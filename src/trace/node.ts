import { cachedCallerSite, findCallers } from '../callsite/callers.js';
import { type Site, unknownSite } from '../callsite/site.js';
import { isInspecting } from '../print/inspect.js';
import { scopeStorage } from '../print/node.js';
import { nodeShortPlatform } from '../print/short/node.js';
import { isUnknown } from '../shared/errors.js';
import { loadBuiltin } from '../shared/load.js';
import { runtime } from '../shared/runtime.js';
import { type Boundary, captureStack } from '../stack/capture.js';
import { unqualifiedName } from '../syntax/function-name.js';
import { canInterceptField, checkField } from './field-checks.js';
import { createTraced } from './forms.js';
import { traceLines } from './lines/tracer.js';
import { readNames } from './names.js';
import type { TracePlatform } from './platform.js';
import type { Span } from './span.js';
import { beginSlice, endSlice, markSlice } from './trace-file.js';
import type { Traced } from './types.js';

const NO_CALLER = unknownSite('the stack does not show the caller');
/** Enough to get past a compiler's helpers for decorators. */
const APPLICATION_FRAMES = 4;
let clock: { now(): number } | undefined;

/**
 * An imported function is named only inside an arrow, since the build loads its file at that use.
 * @internal
 */
export const nodeTracePlatform: TracePlatform = {
  ...nodeShortPlatform,
  captureStack,
  findCaller: (stack, wrapper, name) => cachedCallerSite(stack) ?? findNewCaller(wrapper, name),
  captureApplication: (boundary) => captureStack(boundary, APPLICATION_FRAMES),
  readNames: (...values) => readNames(...values),
  traceLines: (span: Span) => traceLines(span),
  scopeStorage,
  // Fake timers replace the global `performance`, and leave the module's alone.
  now: () => (clock ??= loadBuiltin('node:perf_hooks').performance).now(),
  isInspecting,
  checkField: (field) => checkField(field),
  canInterceptField: (...values) => canInterceptField(...values),
  traceFile: {
    beginSlice: (...values) => beginSlice(...values),
    endSlice: (...values) => endSlice(...values),
    markSlice: (...values) => markSlice(...values),
  },
};

function findNewCaller(wrapper: Boundary, name: string): Site {
  if (runtime !== 'Bun') return findCallers(wrapper, 1)[0]?.site ?? NO_CALLER;
  // Bun has dropped the wrapper's frame, and the caller's too if the caller ended in this call.
  const site = findCallers(findNewCaller, 1)[0]?.site;
  return site && !isUnknown(site.call) && site.call.target === unqualifiedName(name)
    ? site
    : NO_CALLER;
}

/**
 * Shows calls as a tree, with their arguments, results and times. It wraps a function, or
 * decorates a class or one of its members, with or without options.
 * @example
 * const price = traced((item: string) => item.length + 1);
 * class Cart {
 *   @traced add(item: string) {
 *     return price(item);
 *   }
 * }
 * new Cart().add('tea');
 * // → Cart.add(item = 'tea') at shop.ts:7
 * //   → price(item = 'tea') at shop.ts:4
 * //   ← price = 4 (0.1 ms)
 * // ← Cart.add = 4 (0.2 ms)
 * @throws {WhereamiError} `INVALID_ARGUMENT` if it is applied to something that is not a function,
 * and `INVALID_OPTION` for an unknown option or a wrong value.
 */
export const traced = createTraced(nodeTracePlatform) as Traced;
