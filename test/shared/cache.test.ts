import { expect, test } from 'vitest';
import { BoundedCache } from '../../src/shared/cache.ts';

test('the oldest entries go once the weights pass the capacity', () => {
  const cache = new BoundedCache(10);
  const held = () => ['a', 'b', 'c', 'd'].filter((key) => cache.get(key)).join('');
  for (const key of ['a', 'b', 'a']) cache.set(key, true, 5);
  expect(held()).toBe('ab');
  cache.set('c', true, 5);
  expect(held()).toBe('ac');
  cache.set('d', true, 50);
  expect(held()).toBe('d');
});
