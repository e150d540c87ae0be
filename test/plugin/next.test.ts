import { expect, test } from 'vitest';
import plugin from 'whereami-ts/plugin';

const GLOB = '*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';

test('a configuration keeps its form, and is not changed', async () => {
  const config = Object.freeze({ distDir: 'out' });
  const added = { distDir: 'out', turbopack: expect.any(Object), webpack: expect.any(Function) };
  expect(plugin.next(config)).toEqual(added);
  await expect(plugin.next(Promise.resolve(config))).resolves.toEqual(added);
  expect(plugin.next((distDir) => ({ distDir }))('out')).toEqual(added);
  await expect(plugin.next(async (_, { distDir }) => ({ distDir }))('', config)).resolves.toEqual(
    added,
  );
});

test('a rule of the user with the very same pattern is kept', () => {
  const turbopack = { root: '/app', rules: { [GLOB]: ['theirs'], '*.svg': ['svg'] } };
  expect(plugin.next({ turbopack }).turbopack).toMatchObject({
    root: '/app',
    rules: { [GLOB]: expect.arrayContaining(['theirs', expect.any(Object)]), '*.svg': ['svg'] },
  });
});

test('bad arguments are refused at once', () => {
  expect(() => plugin.next()).toThrow(/needs a Next\.js configuration.*whereami\.next\(\{\}/s);
  expect(() => plugin.next(() => ({}), { strip: 1 })).toThrow(/strip/);
});
