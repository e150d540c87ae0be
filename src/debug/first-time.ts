/**
 * Makes a function that says whether it is given a key for the first time. Beyond `capacity` keys it
 * forgets the oldest. A `BoundedCache` would do the same, and add its size to every browser app.
 */
export function firstTimeChecker(capacity: number): (key: string) => boolean {
  const seen = new Set<string>();
  return (key) => {
    if (seen.has(key)) return false;
    if (seen.add(key).size > capacity) seen.delete(seen.keys().next().value!);
    return true;
  };
}
