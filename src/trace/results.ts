// Reports the results that come after a call has returned: a promise's and a generator's.
import type { TracePlatform } from './platform.js';
import { closeSpan, reportYield, type Span, whileReporting } from './span.js';

/** The keys that Node's own tracking of async context puts on a promise. */
const CONTEXT_KEY = /^(?:(?:trigger_)?async_id_symbol|kResourceStore|destroyed)$/;

/**
 * Whether a value is a promise with no subclass and no properties. A chained promise would lack
 * those, and calling the `then` of another kind of object might start its work.
 */
export function isPlainPromise(platform: TracePlatform, value: unknown): value is Promise<unknown> {
  if (!platform.types.isPromise(value)) return false;
  // Not a comparison with `Promise.prototype`, of which each realm has its own.
  const prototype = Object.getPrototypeOf(value) as object | null;
  const above: unknown = prototype && Object.getPrototypeOf(prototype);
  return (
    above !== null &&
    Object.getPrototypeOf(above) === null &&
    Reflect.ownKeys(value as object).every(
      (key) => typeof key === 'symbol' && CONTEXT_KEY.test(key.description ?? ''),
    )
  );
}

/** What the async storage's `run` takes to make `call`, a function and its arguments, inside a span. */
export function argumentsOfRun({ scope, lines }: Span, call: unknown[]): unknown[] {
  return lines ? [scope, lines.call, call[0], call.slice(1)] : [scope, ...call];
}

/** The caller gets the chained promise: a watcher on the side would hide or add an unhandled rejection. */
export function whenSettled<Value>(
  span: Span,
  promise: Promise<Value>,
  onValue: (value: Value) => void,
): Promise<Value> {
  return (span.lines?.awaiting(promise) ?? promise).then(
    (value) => (onValue(value), value),
    (error: unknown) => {
      closeSpan(span, 'throw', error, true);
      throw error;
    },
  );
}

/** An iterator for `yield*` that takes each step of a generator inside its call, and reports it. */
export function watchGenerator(
  span: Span,
  generator: Generator | AsyncGenerator,
  isAsync: boolean,
): object {
  const report = ({ done, value }: IteratorResult<unknown>): void =>
    done ? closeSpan(span, 'return', value, true) : reportYield(span, value);
  const method =
    (name: 'next' | 'return' | 'throw') =>
    (sent: unknown): unknown => {
      try {
        const storage = span.platform.scopeStorage();
        if (span.lines) whileReporting(span, span.lines.resume);
        const run = argumentsOfRun(span, [Reflect.apply, generator[name], generator, [sent]]);
        const step: unknown = Reflect.apply(storage.run, storage, run);
        if (isAsync) return whenSettled(span, step as Promise<IteratorResult<unknown>>, report);
        report(step as IteratorResult<unknown>);
        return step;
      } catch (error) {
        closeSpan(span, 'throw', error, true);
        throw error;
      }
    };
  const iterator = { next: method('next'), return: method('return'), throw: method('throw') };
  return { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
}
