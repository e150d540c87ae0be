import fc from 'fast-check';
import { HOLDERS, NAMES, SECRETS, WRAPPERS } from './secrets.js';

const anyOf = (table) => fc.constantFrom(...Object.keys(table));

/** Arguments for `plant`: each holder bare, and then `count` times inside random wrappers. */
export function recipes(count) {
  return Object.keys(HOLDERS).flatMap((holder, seed) => {
    const recipe = fc.record({
      holder: fc.constant(holder),
      name: fc.constantFrom(...NAMES),
      secret: anyOf(SECRETS),
      wrappers: fc.array(anyOf(WRAPPERS), { minLength: 1, maxLength: 3 }),
    });
    const [first, ...others] = fc.sample(recipe, { seed, numRuns: count + 1 });
    return [{ ...first, wrappers: [] }, ...others];
  });
}
