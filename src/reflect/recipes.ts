// A wrapper that this package made can't travel as code, so it says how to make its like.
import type { Callable } from '../callable.js';

export interface Recipe {
  /** Part of the stored format of pickles. */
  readonly maker:
    'traced' | 'tracedField' | 'shell' | 'withSignature' | 'relay' | 'parallel' | 'promisify';
  readonly values: () => readonly unknown[];
}

export type Makers = Readonly<Record<Recipe['maker'], (...values: never[]) => Callable>>;

const recipes = new WeakMap<Callable, Recipe>();
let makers: Makers;

export function recordRecipe<Fn extends Callable>(
  fn: Fn,
  maker: Recipe['maker'],
  values: Recipe['values'],
): Fn {
  recipes.set(fn, { maker, values });
  return fn;
}

export function recipeOf(fn: Callable): Recipe | undefined {
  return recipes.get(fn);
}

/** The makers stand on several floors, so a face brings them together. */
export function useMakers(given: Makers): void {
  makers = given;
}

export function remake(maker: Recipe['maker'], ...values: never[]): Callable {
  return makers[maker](...values);
}
