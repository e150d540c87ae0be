/**
 * The descriptor that a read of `key` would reach, found without running a getter. The search ends
 * at a proxy, so that no trap runs; a browser can't recognise one, and passes no `isProxy`.
 */
export function findDescriptor(
  value: object,
  key: PropertyKey,
  isProxy?: (value: unknown) => boolean,
): PropertyDescriptor | undefined {
  for (let owner: object | null = value; owner && !isProxy?.(owner);) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    if (descriptor) return descriptor;
    owner = Object.getPrototypeOf(owner) as object | null;
  }
  return undefined;
}

/** Whether a value is an object or a function, and so can have properties. */
export function isObject(value: unknown): value is object {
  return Object(value) === value;
}
