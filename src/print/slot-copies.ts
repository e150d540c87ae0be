// Copies of promises and iterators, whose content is in internal slots.
import { inspect, types } from 'node:util';
import { iteratorItems, promiseState } from './internal-slots.js';

/** Gives the printable copy of an item. `name` is the key that it stands under, if any. */
export type CopyItem = (item: unknown, name?: unknown) => unknown;

/** The name of a value whose key is not known, and so may be a hidden one. */
export const UNKNOWN_NAME = Symbol('unknown name');

export interface SlotCopy {
  readonly blank: object;
  /** Separate from making the blank, so that an item can refer back to it. */
  fill(copyItem: CopyItem): void;
}

export function hasSlots(value: object): boolean {
  return types.isPromise(value) || types.isMapIterator(value) || types.isSetIterator(value);
}

/** `undefined` where the content can't be read. */
export function slotCopyOf(value: object): SlotCopy | undefined {
  return types.isPromise(value) ? promiseCopy(value) : iteratorCopy(value);
}

function promiseCopy(promise: object): SlotCopy | undefined {
  const read = promiseState(promise);
  if (!read) return undefined;
  let shown: unknown;
  // The promise is settled with a holder, since a result with a `then` would be awaited.
  const holder = {
    [inspect.custom]: (_depth: number, options: object) =>
      typeof shown === 'string' ? inspect(shown, options) : shown,
  };
  // An async function gives the engine's own promise even where the global one is replaced.
  const blank = (async () => {
    if (read.state === 'pending') await new Promise(() => {});
    if (read.state === 'rejected') throw holder;
    return holder;
  })();
  if (read.state === 'rejected') blank.catch(() => {});
  // An async hook has put its keys on this promise too.
  for (const key of Reflect.ownKeys(blank))
    Reflect.defineProperty(blank, key, { enumerable: false });
  return {
    blank,
    fill(copyItem) {
      if (read.state !== 'pending') shown = copyItem(read.result);
    },
  };
}

function iteratorCopy(iterator: object): SlotCopy | undefined {
  const read = iteratorItems(iterator);
  if (!read) return undefined;
  const { items, areEntries } = read;
  // An iterator sees what is added to its collection later.
  if (types.isSetIterator(iterator)) {
    const set = new Set();
    const values = items.filter((_, index) => !areEntries || index % 2 === 0);
    return {
      blank: areEntries ? set.entries() : set.values(),
      fill: (copyItem) => values.forEach((item) => set.add(copyItem(item))),
    };
  }
  const map = new Map();
  return {
    blank: areEntries ? map.entries() : map.values(),
    fill: (copyItem) =>
      items.forEach((item, index) => {
        if (!areEntries) map.set(index, copyItem(item, UNKNOWN_NAME));
        else if (index % 2 === 0) map.set(copyItem(item), copyItem(items[index + 1], item));
      }),
  };
}
