// Changes to one thing stack up, and can be taken out in any order.

/** Something that can be changed: a property, or what an object inherits from. */
export interface Cell<State> {
  readonly holder: object;
  readonly name: PropertyKey;
  read(): State;
  write(state: State): void;
  isSame(left: State, right: State): boolean;
}

export interface Change<State> {
  readonly cell: Cell<State>;
  readonly after: State;
  /** Told what lies under the change: at the start, and whenever a change below is taken out. */
  readonly onBase?: (before: State) => void;
  readonly onUndo?: () => void;
}

interface Entry<State> extends Change<State> {
  before: State;
  under: Entry<State> | undefined;
}

const ledgers = new WeakMap<object, Map<PropertyKey, Entry<unknown>[]>>();

/** Makes all the changes or none, and returns the function that undoes them. */
export function applyAll<State>(changes: readonly Change<State>[]): () => void {
  const made: Entry<State>[] = [];
  const undoAll = (): void => made.splice(0).reverse().forEach(undo);
  try {
    for (const change of changes) made.push(apply(change));
  } catch (error) {
    undoAll();
    throw error;
  }
  return undoAll;
}

function entriesOf<State>({ holder, name }: Cell<State>): Entry<State>[] {
  const ledger = ledgers.get(holder) ?? ledgers.set(holder, new Map()).get(holder)!;
  return (ledger.get(name) ?? ledger.set(name, []).get(name)) as Entry<State>[];
}

function apply<State>(change: Change<State>): Entry<State> {
  const { cell } = change;
  const entries = entriesOf(cell);
  const before = cell.read();
  const entry = {
    ...change,
    before,
    under: entries.findLast(({ after }) => cell.isSame(after, before)),
  };
  change.onBase?.(before);
  cell.write(change.after);
  entries.push(entry);
  return entry;
}

function undo<State>(entry: Entry<State>): void {
  const { cell, before, after, under } = entry;
  const entries = entriesOf(cell);
  entries.splice(entries.indexOf(entry), 1);
  entry.onUndo?.();
  const above = entries.find((other) => other.under === entry);
  if (above) {
    Object.assign(above, { before, under });
    above.onBase?.(before);
  } else if (cell.isSame(cell.read(), after)) cell.write(before);
}
