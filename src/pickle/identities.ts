// Programs compare classes, symbols and weak collections by identity. Each therefore gets an id
// that stays the same in every process, so that loading it twice gives one value.
import { randomUUID } from 'node:crypto';

const idsByValue = new WeakMap<WeakKey, string>();
const valuesById = new Map<string, WeakRef<WeakKey>>();
const finalizer = new FinalizationRegistry<string>((id) => {
  if (!valuesById.get(id)?.deref()) valuesById.delete(id);
});

/**
 * Returns the id of a value, and assigns one at first use. With `isFindable` false, a load in this
 * process creates a copy instead of returning the original. A `version` is appended as
 * `<uuid>@<version>`, so that a value whose contents have changed gets a different id.
 */
export function stableIdOf(value: WeakKey, isFindable = true, version?: string): string {
  const known = idsByValue.get(value);
  const id = (known?.split('@')[0] ?? randomUUID()) + (version === undefined ? '' : `@${version}`);
  if (id !== known && isFindable) registerId(id, value);
  idsByValue.set(value, id);
  return id;
}

export function registerId(id: string, value: WeakKey): void {
  idsByValue.set(value, id);
  valuesById.set(id, new WeakRef(value));
  finalizer.register(value, id);
}

export function findById(id: string): WeakKey | undefined {
  return valuesById.get(id)?.deref();
}
