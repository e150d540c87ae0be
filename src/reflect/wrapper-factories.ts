// A wrapper that this package made cannot be pickled as code, because it closes over the package's
// own state. Each wrapper therefore records the factory call that made it, and loading a pickle
// repeats that call.
import type { Callable } from '../shared/callable.js';

export interface FactoryCall {
  /**
   * Names the factory. Stored pickles contain these strings, so they cannot change: 'shell' stands
   * for `wrapAsKind`, and 'relay' for `createForwarder`.
   */
  readonly kind:
    'traced' | 'tracedField' | 'shell' | 'withSignature' | 'relay' | 'parallel' | 'promisify';
  /** Gives the factory's arguments as they are at the time of the dump. */
  readonly values: () => readonly unknown[];
}

export type WrapperFactories = Readonly<
  Record<FactoryCall['kind'], (...values: never[]) => Callable>
>;

const factoryCalls = new WeakMap<Callable, FactoryCall>();
let wrapperFactories: WrapperFactories;

/** Notes how the wrapper `fn` can be made again, and returns it. */
export function recordFactoryCall<Fn extends Callable>(
  fn: Fn,
  kind: FactoryCall['kind'],
  values: FactoryCall['values'],
): Fn {
  factoryCalls.set(fn, { kind, values });
  return fn;
}

export function factoryCallOf(fn: Callable): FactoryCall | undefined {
  return factoryCalls.get(fn);
}

/** These factories live in several layers, so the entry point passes them in. */
export function setWrapperFactories(factories: WrapperFactories): void {
  wrapperFactories = factories;
}

export function recreateWrapper(kind: FactoryCall['kind'], ...values: never[]): Callable {
  return wrapperFactories[kind](...values);
}
