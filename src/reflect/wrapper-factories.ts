// A wrapper that this package made can't travel as code, so it says how to make its like.
import type { Callable } from '../shared/callable.js';

export interface FactoryCall {
  /** Part of the stored format of pickles. */
  readonly maker:
    'traced' | 'tracedField' | 'shell' | 'withSignature' | 'relay' | 'parallel' | 'promisify';
  readonly values: () => readonly unknown[];
}

export type WrapperFactories = Readonly<
  Record<FactoryCall['maker'], (...values: never[]) => Callable>
>;

const recipes = new WeakMap<Callable, FactoryCall>();
let makers: WrapperFactories;

export function recordFactoryCall<Fn extends Callable>(
  fn: Fn,
  maker: FactoryCall['maker'],
  values: FactoryCall['values'],
): Fn {
  recipes.set(fn, { maker, values });
  return fn;
}

export function factoryCallOf(fn: Callable): FactoryCall | undefined {
  return recipes.get(fn);
}

/** The makers stand on several floors, so a face brings them together. */
export function setWrapperFactories(given: WrapperFactories): void {
  makers = given;
}

export function recreateWrapper(maker: FactoryCall['maker'], ...values: never[]): Callable {
  return makers[maker](...values);
}
