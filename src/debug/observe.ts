// Finds a call's place and labels on Node, Bun and Deno, from the stack and the source.
import {
  cachedCallerSite,
  CALLBACK_REASON,
  type Caller,
  findCallers,
  trustedSite,
} from '../callsite/callers.js';
import { runningCalleeKind } from '../callsite/running-callee.js';
import { type Call, type Site, unknownSite } from '../callsite/site.js';
import { isUnknown, messageOf } from '../shared/errors.js';
import type { Boundary, RawStack } from '../stack/capture.js';
import {
  type ArgumentLabel,
  pairUpChecked,
  throughWrapper,
  UNKNOWN_LABEL,
  unlabelled,
} from './labels.js';
import type { Observation, PrinterCall } from './observation.js';

/** The quick way for a call that was seen before. `stack` is that of the call. */
export function observeAgain(stack: RawStack, values: readonly unknown[]): Observation | undefined {
  const site = cachedCallerSite(stack);
  const labelled = site && !isUnknown(site.call) && pairUpChecked(site.call.arguments, values);
  return labelled ? { site, values: labelled } : undefined;
}

/** Never throws. The first `boundCount` values came from `bind`, and the call shows only the rest. */
export function observeCall(
  { boundary, up }: PrinterCall,
  values: readonly unknown[],
  boundCount: number,
): Observation {
  try {
    return labelValues(boundary, up, values, boundCount);
  } catch (error) {
    return withoutLabels(unknownSite(''), values, `the lookup failed: ${messageOf(error)}`);
  }
}

function labelValues(
  boundary: Boundary,
  up: number,
  values: readonly unknown[],
  boundCount: number,
): Observation {
  const callers = findCallers(boundary, up + 1);
  if (callers.length <= up) {
    const reason = up === 0 ? CALLBACK_REASON : `the stack has no frame ${up} up`;
    return withoutLabels(unknownSite(reason), values, reason);
  }
  const site = trustedSite(callers, up);
  if (up === 0 && isRuntimeFile(site.file))
    return withoutLabels(unknownSite(''), values, CALLBACK_REASON);
  let labels: readonly ArgumentLabel[] = [];
  for (let level = 0; level <= up; level++) {
    const { call } = level === up ? site : trustedSite(callers, level);
    if (isUnknown(call)) return withoutLabels(site, values, call.reason);
    if (level > 0 && mayBeBound(labels, call, callers.slice(0, level + 1))) {
      return withoutLabels(site, values, 'the wrapper may be bound; call it by its own name');
    }
    labels = level === 0 ? call.arguments : throughWrapper(labels, call.arguments);
  }
  if (boundCount > 0) labels = [...Array<ArgumentLabel>(boundCount).fill(UNKNOWN_LABEL), ...labels];
  const labelled = pairUpChecked(labels, values);
  if (!labelled) return withoutLabels(site, values, 'the call in the source passes other values');
  if (labelled.every(({ label }) => label !== undefined)) return { site, values: labelled };
  const reason =
    boundCount > 0 ? 'a value was bound earlier' : 'a wrapper changed a value on its way';
  return { site, values: labelled, reason };
}

/**
 * Bound arguments would shift the labels. Counting the values shows that only where the wrapper
 * passes on a rest parameter and its caller spreads nothing. Otherwise the source or the engine must
 * show that the last of `callers` calls the wrapper itself.
 */
function mayBeBound(
  inner: readonly ArgumentLabel[],
  outer: Call,
  callers: readonly Caller[],
): boolean {
  const passesRest = inner.some(
    ({ spread, parameter }) => spread && parameter! <= outer.arguments.length,
  );
  const isCounted = passesRest && !outer.arguments.some(({ spread }) => spread);
  return !isCounted && outer.target === undefined && runningCalleeKind(callers) !== 'plain';
}

/** The runtime's own code calls a printer only when it was handed one. */
export function isRuntimeFile(file: string): boolean {
  return file.startsWith('node:') || file.startsWith('ext:');
}

function withoutLabels(site: Site, values: readonly unknown[], reason: string): Observation {
  return { site, values: unlabelled(values), reason };
}
