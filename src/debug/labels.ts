import type { Argument } from '../syntax/arguments.js';

/** An argument whose `label` is `undefined` has one, but it is unknown. */
export type ArgumentLabel = Omit<Argument, 'label'> & { readonly label: string | undefined };

/** A value, or the values of a spread, under what was written for it. */
export interface Labelled {
  readonly label: string | undefined;
  readonly literal: boolean;
  readonly value: unknown;
}

export const UNKNOWN_LABEL: ArgumentLabel = { label: undefined, spread: false, literal: false };

export function unlabelled(values: readonly unknown[]): Labelled[] {
  return values.map((value) => ({ label: undefined, literal: false, value }));
}

/** `undefined` if these arguments can't have given these values. */
export function pairUp(
  slots: readonly ArgumentLabel[],
  values: readonly unknown[],
): Labelled[] | undefined {
  const first = slots.findIndex((slot) => slot.spread);
  if (first < 0) return slots.length === values.length ? pairEach(slots, values) : undefined;
  const last = slots.findLastIndex((slot) => slot.spread);
  const stretch = slots.slice(first, last + 1);
  const end = values.length - (slots.length - last - 1);
  if (end - first < stretch.filter((slot) => !slot.spread).length) return undefined;
  const before = pairEach(slots.slice(0, first), values.slice(0, first));
  const after = pairEach(slots.slice(last + 1), values.slice(end));
  if (!before || !after) return undefined;
  const value = values.slice(first, end);
  if (stretch.some((slot) => slot.label === undefined)) {
    return [...before, ...unlabelled(value), ...after];
  }
  const label = stretch.map((slot) => slot.label).join(', ');
  return [...before, { label, literal: false, value }, ...after];
}

function pairEach(
  slots: readonly ArgumentLabel[],
  values: readonly unknown[],
): Labelled[] | undefined {
  const labelled: Labelled[] = [];
  for (const slot of slots) {
    const value = values[labelled.length];
    if (!fits(slot, value)) return undefined;
    labelled.push({ label: slot.label, literal: slot.literal, value });
  }
  return labelled;
}

function fits({ expected }: ArgumentLabel, value: unknown): boolean {
  if (!expected) return true;
  return 'type' in expected ? typeof value === expected.type : Object.is(value, expected.value);
}

/**
 * The arguments of a call inside a wrapper, in the words of the wrapper's caller. Only a parameter
 * that is passed on untouched has the caller's label.
 */
export function throughWrapper(
  inner: readonly ArgumentLabel[],
  outer: readonly ArgumentLabel[],
): ArgumentLabel[] {
  const firstSpread = outer.findIndex((slot) => slot.spread);
  const placed = firstSpread < 0 ? outer.length : firstSpread;
  return inner.flatMap((slot): readonly ArgumentLabel[] => {
    const { parameter, spread } = slot;
    if (slot.literal) return [slot];
    if (parameter === undefined) return [{ ...UNKNOWN_LABEL, spread }];
    if (!spread) return [parameter < placed ? outer[parameter]! : UNKNOWN_LABEL];
    const isPlaced = firstSpread < 0 || parameter <= placed;
    return isPlaced ? outer.slice(parameter) : [{ ...UNKNOWN_LABEL, spread }];
  });
}
