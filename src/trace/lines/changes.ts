// Compares a call's variables with what they held at its last line.
import type { Variables } from '../../live/functions.js';
import type { Row } from '../../print/layouts.js';
import { REDACTED } from '../../print/redact.js';
import type { Node } from '../../syntax/parse.js';
import { type PrintedCall, printVariable } from '../values.js';
import { findDifference, type Snapshot, takeSnapshot } from './snapshot.js';
import type { WatchedVariable } from './variables.js';

/** The variables of one call, by their declarations. */
export type Store = Map<Node, Held>;

interface Held {
  readonly variable: WatchedVariable;
  readonly value: unknown;
  readonly snapshot: Snapshot;
  /** As it was last printed. */
  readonly text?: Row['value'];
}

export interface Change {
  readonly variable: WatchedVariable;
  readonly row: Row;
  /** The variable has not been seen before. */
  readonly isNew?: boolean;
}

/** Notes the values of `variables`, and returns those that are new or another value than before. */
export function noteValues(
  call: PrintedCall,
  store: Store,
  variables: readonly WatchedVariable[],
  values: Variables,
  isKnown: (variable: WatchedVariable, value: unknown) => boolean,
): Change[] {
  return variables.flatMap((variable) => {
    const { key, name, label, runningName } = variable;
    const value = values.get(runningName);
    const held = store.get(key);
    if (!values.has(runningName) || (held && Object.is(held.value, value))) return [];
    const snapshot = takeSnapshot(value);
    if (!held && isKnown(variable, value))
      return (store.set(key, { variable, value, snapshot }), []);
    const text = printVariable(call, label, value);
    store.set(key, { variable, value, snapshot, text });
    return [{ variable, row: { label: name, value: text }, isNew: !held }];
  });
}

/** Looks inside each object of a store. This needs no logpoint, so it also works after a throw. */
export function findInnerChanges(call: PrintedCall, store: Store): Change[] {
  const changes: Change[] = [];
  for (const [key, { variable, value, snapshot, text: before }] of store) {
    const difference = findDifference(snapshot, call.settings.redact);
    if (!difference) continue;
    const text = printVariable(call, variable.label, value);
    store.set(key, { variable, value, snapshot: takeSnapshot(value), text });
    // Where the text is cut short of the change, the changed part is named.
    const isVisible = text === REDACTED || (text !== before && !CUT.test(text as string));
    if (isVisible) {
      changes.push({ variable, row: { label: variable.name, value: text } });
      continue;
    }
    const label = variable.name + difference.path;
    const part = difference.isHidden ? REDACTED : printVariable(call, label, difference.value);
    changes.push({ variable, row: { label, value: part } });
  }
  return changes;
}

const CUT = /…$|\[(?:Object|Array)\]|\.\.\. \d+ more item/;

/** Whether each constant that both know has the same value, so that they may be of the same call. */
export function hasSameConstants(
  store: Store,
  variables: readonly WatchedVariable[],
  values: Variables,
): boolean {
  return variables.every(({ key, runningName, isConstant, role }) => {
    const held = store.get(key);
    return (
      !held || !isConstant || role !== 'parameter' || Object.is(held.value, values.get(runningName))
    );
  });
}
