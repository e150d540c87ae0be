// A result that comes later: a promise's, or a generator's.
import { types } from 'node:util';
import { nestStorage } from '../print/nesting.js';
import { closeSpan, reportYield, type Span } from './span.js';

/** The keys that Node's own tracking of async context puts on a promise. */
const CONTEXT_KEY = /^(?:(?:trigger_)?async_id_symbol|kResourceStore|destroyed)$/;

/** Anything more than that would be lost on the chained promise, or be started by `then`. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  if (!types.isPromise(value)) return false;
  // Not a comparison with `Promise.prototype`, of which each realm has its own.
  const prototype = Object.getPrototypeOf(value) as object | null;
  const above: unknown = prototype && Object.getPrototypeOf(prototype);
  return (
    above !== null &&
    Object.getPrototypeOf(above) === null &&
    Reflect.ownKeys(value).every(
      (key) => typeof key === 'symbol' && CONTEXT_KEY.test(key.description ?? ''),
    )
  );
}

/** The caller gets the chained promise: a watcher on the side would hide or add an unhandled rejection. */
export function whenSettled<Value>(
  span: Span,
  promise: Promise<Value>,
  onValue: (value: Value) => void,
): Promise<Value> {
  return promise.then(
    (value) => (onValue(value), value),
    (error: unknown) => {
      closeSpan(span, 'throw', error, true);
      throw error;
    },
  );
}

type Step = IteratorResult<unknown>;

/** An iterator for `yield*` that takes each step of a generator inside its call, and reports it. */
export function watchGenerator(
  span: Span,
  generator: Generator | AsyncGenerator,
  isAsync: boolean,
): object {
  const report = ({ done, value }: Step): void =>
    done ? closeSpan(span, 'return', value, true) : reportYield(span, value);
  const method =
    (name: 'next' | 'return' | 'throw') =>
    (sent: unknown): unknown => {
      try {
        const step: unknown = nestStorage().run(span, Reflect.apply, generator[name], generator, [
          sent,
        ]);
        if (isAsync) return whenSettled(span, step as Promise<Step>, report);
        report(step as Step);
        return step;
      } catch (error) {
        closeSpan(span, 'throw', error, true);
        throw error;
      }
    };
  const iterator = { next: method('next'), return: method('return'), throw: method('throw') };
  return { [isAsync ? Symbol.asyncIterator : Symbol.iterator]: () => iterator };
}
