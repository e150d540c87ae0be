// Node keeps the async context under symbols on promises, timers and other resources. `traced`
// makes it do so, and what is kept there is the tracer's, so those keys are never printed.
const PRINTED_KEY =
  /Symbol\((?:(?:trigger_)?async_id_symbol|kResourceStore|kAsyncContextFrame|context_frame)\)/;

export function isAsyncContextKey(key: PropertyKey): boolean {
  return typeof key === 'symbol' && PRINTED_KEY.test(key.toString());
}

export function showsAsyncContext(text: string): boolean {
  return PRINTED_KEY.test(text);
}

/** The object itself if it has no such key, else a shallow copy without them. */
export function withoutAsyncContext(value: object): object {
  const keys = Object.getOwnPropertySymbols(value).filter(isAsyncContextKey);
  if (keys.length === 0) return value;
  const descriptors = Object.getOwnPropertyDescriptors(value);
  for (const key of keys) Reflect.deleteProperty(descriptors, key);
  return Object.create(Object.getPrototypeOf(value) as object | null, descriptors) as object;
}
