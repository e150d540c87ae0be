// One program for `traced` with `lines`, and what every runner must print for it.
import { describe, expect, test } from 'vitest';
import { project } from './project.ts';

export const PROGRAM = `import { traced } from 'whereami-ts';
let calls = 0;
function total(prices: number[]): number {
  let sum = 0;
  const seen: number[] = [];
  for (const price of prices) {
    sum += price;
    seen.push(sum);
  }
  prices.forEach((each) => {
    calls += each;
  });
  return sum + seen.length;
}
class Shop {
  stock = 1;
  @traced({ lines: true }) async take(count: number): Promise<number> {
    let left: number = this.stock;
    await new Promise((done) => resumeLater(done));
    left -= count;
    if (left < 0)
      throw new RangeError('short by ' + -left);
    this.stock = left;
    return left;
  }
}
const waiting: ((value: unknown) => void)[] = [];
function resumeLater(done: (value: unknown) => void) { waiting.push(done); }
Object.assign(globalThis, { resumeLater });
export const finished = (async () => {
  traced(total, { lines: true })([2, 3]);
  total([9]);
  const shop = new Shop();
  const taken = Promise.allSettled([shop.take(2), shop.take(1)]);
  for (const done of waiting.reverse()) await new Promise((next) => (done(0), setTimeout(next)));
  await taken;
  Object.assign(globalThis, { calls, total });
})();
`;

const EXPECTED = `→ total(prices = [ 2, 3 ])
   4 | let sum = 0;
     |   sum = 0
   5 | const seen: number[] = [];
     |   seen = []
   6 | for (const price of prices) {
     |   price = 2
   7 | sum += price;
     |   sum = 2
   8 | seen.push(sum);
     |   seen = [ 2 ]
   6 | for (const price of prices) {
     |   price = 3
   7 | sum += price;
     |   sum = 5
   8 | seen.push(sum);
     |   seen = [ 2, 5 ]
  10 | prices.forEach((each) => {
     |   each = 2
  11 | calls += each;
     |   calls = 2
  10 | … prices.forEach((each) => {
     |   each = 3
  11 | calls += each;
     |   calls = 5
  13 | return sum + seen.length;
← total = 7
→ Shop.take(count = 2)
  18 | let left: number = this.stock;
     |   left = 1
  19 | await new Promise((done) => resumeLater(done));
     |   done = [Function (anonymous)]
→ Shop.take(count = 1) #3
  18 | let left: number = this.stock; #3
     |   left = 1 #3
  19 | await new Promise((done) => resumeLater(done)); #3
     |   done = [Function (anonymous)] #3
  20 | left -= count; #3
     |   left = 0 #3
  21 | if (left < 0) #3
  23 | this.stock = left; #3
     |   this = Shop { stock: 0 } #3
  24 | return left; #3
← Shop.take = 0 #3
  19 | … await new Promise((done) => resumeLater(done));
     |   this = Shop { stock: 0 }
  20 | left -= count;
     |   left = -1
  21 | if (left < 0)
  22 | throw new RangeError('short by ' + -left);
  22 ✗ throw new RangeError('short by ' + -left);
✗ Shop.take threw RangeError: short by 1`;

/** The lines of a trace, without the places and times of calls. */
export const traceIn = (text) =>
  text
    .split('\n')
    .filter((line) => /^ *(?:[→←✗↳] |\d* [|✗] |whereami: )/.test(line))
    .map((line) => line.replace(/ at \S+(?= #|$)| \([\d.]+ ms\)/, ''))
    .join('\n');

/** `runners` holds rows of a name and a runner of runners.ts, for one that reads decorators. */
export function proveLines(runners) {
  describe.each(runners)('%s', (_name, prepare, program = PROGRAM) => {
    test('shows each line and change in the words of the source', () => {
      const place = project({ 'main.ts': program });
      const { stderr } = place.run(prepare(place), { env: { NO_COLOR: '1' } });
      // A minifier renames the class, which a value shows by its running name.
      expect(traceIn(stderr).replace(/this = \S* ?\{/g, 'this = Shop {')).toBe(EXPECTED);
    });
  });
}
