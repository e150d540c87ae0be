/** A map that forgets its oldest entries once their weights add up to more than `capacity`. */
export class BoundedCache<Key, Value> {
  readonly #entries = new Map<Key, { value: Value; weight: number }>();
  readonly #capacity: number;
  #weight = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(key: Key): Value | undefined {
    return this.#entries.get(key)?.value;
  }

  /** Oldest first. */
  values(): Value[] {
    return Array.from(this.#entries.values(), ({ value }) => value);
  }

  /** The newest entry always stays, even if it is heavier than the whole capacity. */
  set(key: Key, value: Value, weight = 1): Value {
    this.#delete(key);
    this.#weight += weight;
    if (this.#weight > this.#capacity) this.#evict();
    this.#entries.set(key, { value, weight });
    return value;
  }

  #evict(): void {
    for (const oldest of this.#entries.keys()) {
      if (this.#weight <= this.#capacity) return;
      this.#delete(oldest);
    }
  }

  #delete(key: Key): void {
    this.#weight -= this.#entries.get(key)?.weight ?? 0;
    this.#entries.delete(key);
  }
}

/** Computes once for each object, and keeps the answer no longer than the object lives. */
export function memoize<Key extends object, Value>(
  compute: (key: Key) => Value,
): (key: Key) => Value {
  const answers = new WeakMap<Key, Value>();
  return (key) => {
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as Value;
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** A copy that is safe to keep: V8 lets a part of a string keep the whole of it alive. */
export function copyString(text: string): string {
  return ` ${text}`.slice(1);
}
