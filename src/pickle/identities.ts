// Classes, symbols and weak collections are told apart by identity, so each has one name everywhere.
import { randomUUID } from 'node:crypto';

const ids = new WeakMap<WeakKey, string>();
const things = new Map<string, WeakRef<WeakKey>>();
const cleanUp = new FinalizationRegistry<string>((id) => {
  if (!things.get(id)?.deref()) things.delete(id);
});

/**
 * With `isFindable` false, a load in this process makes a thing of its own for the id.
 * A `version` makes it the id of the thing in one state.
 */
export function idOf(thing: WeakKey, isFindable = true, version?: string): string {
  const known = ids.get(thing);
  const id = (known?.split('@')[0] ?? randomUUID()) + (version === undefined ? '' : `@${version}`);
  if (id !== known && isFindable) remember(id, thing);
  ids.set(thing, id);
  return id;
}

export function remember(id: string, thing: WeakKey): void {
  ids.set(thing, id);
  things.set(id, new WeakRef(thing));
  cleanUp.register(thing, id);
}

export function recall(id: string): WeakKey | undefined {
  return things.get(id)?.deref();
}
