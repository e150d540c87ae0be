// Functions whose names `traced` reads where it is applied, and those for which it must not.
import { expect } from 'vitest';
import { traceIn } from './lines.ts';

export const APPLIED = `import { traced, wraps } from 'whereami-ts';
const price = traced((item: string, { tax = 0 } = {}) => item.length + tax);
function ship(parcel: string) { return parcel; }
const later = traced({ result: false })(ship);
class Cart { @traced add(amount: number) { return amount; } }
@traced class Stock { add(count: number) { return count; } static open(hour: number) { return hour; } }
const inner = (outerName: number) => outerName;
const renamed = wraps((...values: [number]) => inner(...values), inner);
const seen = traced(renamed);
price('tea'); later('box'); new Cart().add(1); new Stock().add(2); Stock.open(9); seen(3);
`;

export function expectAppliedNames(output) {
  const calls = traceIn(output).match(/^→ .*/gm);
  expect(calls.slice(0, -1)).toEqual([
    "→ price(item = 'tea')",
    "→ ship(parcel = 'box')",
    '→ Cart.add(amount = 1)',
    '→ Stock.add(count = 2)',
    '→ Stock.open(hour = 9)',
  ]);
  expect(calls.at(-1)).toContain('(outerName = 3)');
}
