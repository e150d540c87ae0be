// Keeps a stack of the changes made to each property, so that they can be undone in any order.

/** Something that can be changed: a property, or an object's prototype link. */
export interface ChangeTarget<State> {
  readonly holder: object;
  readonly name: PropertyKey;
  read(): State;
  write(state: State): void;
  isSame(left: State, right: State): boolean;
}

export interface Change<State> {
  readonly target: ChangeTarget<State>;
  readonly after: State;
  /**
   * Receives the state that this change covers: once when it is applied, and again whenever the
   * change below it is undone.
   */
  readonly onPreviousState?: (before: State) => void;
  readonly onUndo?: () => void;
}

interface AppliedChange<State> extends Change<State> {
  before: State;
  /** The change whose state this one replaced; `undefined` if other code had set that state. */
  below: AppliedChange<State> | undefined;
}

const undoStacks = new WeakMap<object, Map<PropertyKey, AppliedChange<unknown>[]>>();

/** Makes all the changes or none, and returns the function that undoes them. */
export function applyChanges<State>(changes: readonly Change<State>[]): () => void {
  const applied: AppliedChange<State>[] = [];
  const undoAll = (): void => applied.splice(0).reverse().forEach(undoChange);
  try {
    for (const change of changes) applied.push(applyChange(change));
  } catch (error) {
    undoAll();
    throw error;
  }
  return undoAll;
}

function undoStackOf<State>({ holder, name }: ChangeTarget<State>): AppliedChange<State>[] {
  if (!undoStacks.has(holder)) undoStacks.set(holder, new Map());
  const stacksByName = undoStacks.get(holder)!;
  if (!stacksByName.has(name)) stacksByName.set(name, []);
  return stacksByName.get(name) as AppliedChange<State>[];
}

function applyChange<State>(change: Change<State>): AppliedChange<State> {
  const { target } = change;
  const undoStack = undoStackOf(target);
  const before = target.read();
  const entry = {
    ...change,
    before,
    below: undoStack.findLast(({ after }) => target.isSame(after, before)),
  };
  change.onPreviousState?.(before);
  target.write(change.after);
  undoStack.push(entry);
  return entry;
}

/**
 * Takes one change out of its stack. Suppose that A replaced the original, and B replaced A.
 * Undoing A writes nothing and tells B that it now covers the original; undoing B then writes the
 * original back. If other code has assigned the property since, its value is left alone.
 */
function undoChange<State>(entry: AppliedChange<State>): void {
  const { target, before, after, below } = entry;
  const undoStack = undoStackOf(target);
  undoStack.splice(undoStack.indexOf(entry), 1);
  entry.onUndo?.();
  const above = undoStack.find((other) => other.below === entry);
  if (above) {
    Object.assign(above, { before, below });
    above.onPreviousState?.(before);
  } else if (target.isSame(target.read(), after)) target.write(before);
}
