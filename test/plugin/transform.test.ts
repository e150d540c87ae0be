import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { transformFile } from '../../src/plugin/transform.ts';

test.each([
  ['at once', {}],
  ['after imports are resolved', { resolve: async () => undefined }],
])('a failure %s leaves the file as it is, with a warning', async (_name, more) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  // So deep a nesting overflows the parser's stack.
  const text = `import { debug } from 'whereami-ts'; import 'a'; import b from 'b'; debug(${'['.repeat(50_000)}${']'.repeat(50_000)});`;
  const context = { root: '/app', strip: false, wantsMap: true, ...more };
  expect(await transformFile(text, '/app/a.ts', context)).toBeUndefined();
  expect(warn.mock.calls.at(-1).join()).toMatch(/the calls in \/app\/a\.ts are not labelled: Max/);
  warn.mockRestore();
});

test("the package's own files are left alone where it is linked", () => {
  const text = "import { debug } from 'whereami-ts'; debug(a);";
  const context = { root: process.cwd(), strip: false, wantsMap: false };
  expect(transformFile(text, resolve('dist/browser.mjs'), context)).toBeUndefined();
  expect(transformFile(text, resolve('examples/a.mjs'), context).code).toContain('debug.bind(');
});
