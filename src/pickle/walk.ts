// The state of one `dumps`: which values have been met, by which way, and which still need a look.
import type { Bridge } from '../live/bridge.js';
import { slotFinder, type SlotFinder } from '../live/heap.js';
import { escapeLine } from '../print/text.js';
import { WhereamiError } from '../shared/errors.js';
import { type Full, MOST_NODES, type Node, type Property, type Value } from './format.js';

/** How a value hangs on the one before it: a key, an index, or words such as `(variable count)`. */
export type Step = string | number | symbol | { readonly words: string };

const LONGEST_PATH = 30;

export class Walk {
  readonly nodes: Node[] = [];
  readonly values: WeakKey[] = [];
  readonly indexes = new Map<WeakKey, number>();
  /** The node that is being looked at, on which whatever is met now hangs. */
  current = -1;
  onMetAgain: ((value: WeakKey) => void) | undefined;
  readonly #parents: number[] = [];
  readonly #steps: Step[] = [];
  readonly #bridge: () => Bridge;
  #finder: SlotFinder | undefined;

  constructor(bridge: () => Bridge) {
    this.#bridge = bridge;
  }

  get bridge(): Bridge {
    return this.#bridge();
  }

  get findSlot(): SlotFinder {
    return (this.#finder ??= slotFinder(this.bridge));
  }

  encode(value: unknown, step: Step): Value {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        return Object.is(value, -0)
          ? ['number', '-0']
          : Number.isFinite(value)
            ? value
            : ['number', String(value)];
      case 'undefined':
        return ['undefined'];
      case 'bigint':
        return ['bigint', String(value)];
      case 'symbol':
        return Symbol.keyFor(value) === undefined
          ? [this.meet(value, step)]
          : ['symbol', Symbol.keyFor(value)!];
      default:
        return value === null ? null : [this.meet(value as object, step)];
    }
  }

  meet(value: WeakKey, step: Step): number {
    let index = this.indexes.get(value);
    if (index !== undefined) {
      this.onMetAgain?.(value);
      return index;
    }
    if (this.values.length === MOST_NODES)
      throw this.refusal(`there are more than ${MOST_NODES} objects`, 'Send the data in parts');
    this.indexes.set(value, (index = this.values.push(value) - 1));
    this.#parents.push(this.current);
    this.#steps.push(step);
    return index;
  }

  /** Makes a node that stands for no value of the program. */
  add(full: Full, step: Step): [number] {
    const index = this.meet(full, step);
    this.nodes[index] = ['node', full];
    return [index];
  }

  fullAt(index: number): Full {
    return (this.nodes[index] as ['node', Full])[1];
  }

  /** The values on the way from the root to the current one, nearest first. */
  *holders(): Generator<WeakKey> {
    for (let index = this.#parents[this.current]!; index >= 0; index = this.#parents[index]!)
      yield this.values[index]!;
  }

  properties(object: object, keys: readonly (string | symbol)[]): Property[] {
    return keys.map((key) => this.property(key, Object.getOwnPropertyDescriptor(object, key)!));
  }

  property(key: string | symbol, descriptor: PropertyDescriptor): Property {
    const flags =
      (descriptor.writable ? 'w' : '') +
      (descriptor.enumerable ? 'e' : '') +
      (descriptor.configurable ? 'c' : '');
    const name = this.encode(key, key);
    if ('value' in descriptor) return [name, flags, this.encode(descriptor.value, key)];
    return [name, flags, this.encode(descriptor.get, key), this.encode(descriptor.set, key)];
  }

  refusal(cause: string, remedy: string): WhereamiError {
    const steps: Step[] = [];
    for (let index = this.current; index > 0; index = this.#parents[index]!)
      steps.push(this.#steps[index]!);
    if (steps.length > LONGEST_PATH)
      steps.splice(LONGEST_PATH / 2, steps.length - LONGEST_PATH, { words: '…' });
    const path =
      escapeLine(steps.reverse().map(stepText).join('').replace(/^[. ]/, '')) || 'the value';
    return Object.assign(
      new WhereamiError('CANNOT_PICKLE', `Cannot pickle ${path}: ${cause}`, remedy),
      { path },
    );
  }
}

function stepText(step: Step): string {
  if (typeof step === 'object') return ` (${step.words})`;
  if (typeof step !== 'string' || /^\d+$/.test(step)) return `[${String(step)}]`;
  return /^[#\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(step)
    ? `.${step}`
    : `[${JSON.stringify(step)}]`;
}
