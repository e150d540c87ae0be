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

/**
 * Pairs a call's values with its arguments; `undefined` if those arguments can't have given them.
 * The values from the first spread to the last share one row, since their split can't be known:
 * `f(a, ...xs, b, ...ys)` gives the rows `a` and `...xs, b, ...ys`.
 */
export function pairUp(
  labels: readonly ArgumentLabel[],
  values: readonly unknown[],
): Labelled[] | undefined {
  const first = labels.findIndex((each) => each.spread);
  if (first < 0) return labels.length === values.length ? pairEach(labels, values) : undefined;
  const last = labels.findLastIndex((each) => each.spread);
  const stretch = labels.slice(first, last + 1);
  const end = values.length - (labels.length - last - 1);
  if (end - first < stretch.filter((each) => !each.spread).length) return undefined;
  const before = pairEach(labels.slice(0, first), values.slice(0, first));
  const after = pairEach(labels.slice(last + 1), values.slice(end));
  const value = values.slice(first, end);
  if (stretch.some((each) => each.label === undefined)) {
    return [...before, ...unlabelled(value), ...after];
  }
  const label = stretch.map((each) => each.label).join(', ');
  return [...before, { label, literal: false, value }, ...after];
}

/** As `pairUp`, but also `undefined` if a value is not what the source shows that it must be. */
export function pairUpChecked(
  labels: readonly ArgumentLabel[],
  values: readonly unknown[],
): Labelled[] | undefined {
  // Between two spreads it is unknown which value is whose, so the values are checked from each end.
  let first = 0;
  for (; first < labels.length && !labels[first]!.spread; first++) {
    if (!fits(labels[first]!, values[first])) return undefined;
  }
  for (let last = labels.length - 1; last > first && !labels[last]!.spread; last--) {
    if (!fits(labels[last]!, values[values.length - labels.length + last])) return undefined;
  }
  return pairUp(labels, values);
}

function pairEach(labels: readonly ArgumentLabel[], values: readonly unknown[]): Labelled[] {
  return labels.map(({ label, literal }, index) => ({ label, literal, value: values[index] }));
}

function fits({ expected }: ArgumentLabel, value: unknown): boolean {
  if (!expected) return true;
  return 'type' in expected ? typeof value === expected.type : Object.is(value, expected.value);
}

/**
 * The arguments of a call inside a wrapper, labelled as the wrapper's caller wrote them. Only a parameter
 * that is passed on untouched has the caller's label.
 *
 * With `function log(a, b) { print(b, a + 1) }`, the call `log(x, y)` gives `y` and an unknown label.
 */
export function throughWrapper(
  inner: readonly ArgumentLabel[],
  outer: readonly ArgumentLabel[],
): ArgumentLabel[] {
  const firstSpread = outer.findIndex((each) => each.spread);
  const placed = firstSpread < 0 ? outer.length : firstSpread;
  return inner.flatMap((each): readonly ArgumentLabel[] => {
    const { parameter, spread } = each;
    if (each.literal) return [each];
    if (parameter === undefined) return [{ ...UNKNOWN_LABEL, spread }];
    if (!spread) return [parameter < placed ? outer[parameter]! : UNKNOWN_LABEL];
    const isPlaced = firstSpread < 0 || parameter <= placed;
    return isPlaced ? outer.slice(parameter) : [{ ...UNKNOWN_LABEL, spread }];
  });
}
