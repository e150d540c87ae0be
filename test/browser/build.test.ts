import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import * as onNode from 'whereami-ts';
import * as inBrowser from '../../dist/browser.mjs';
import { exampleFiles } from '../support/cases.ts';
import { project } from '../support/project.ts';
import { jest, TS_JEST, vitest } from '../support/runners.ts';

test.each([[['browser']], [['workerd']], [['edge-light']], [undefined]])(
  'an app that uses debug takes at most 6 KB with the conditions %j',
  async (conditions) => {
    const place = project(exampleFiles('jsx'));
    const { outputFiles } = await build({
      entryPoints: [place.path('main.ts')],
      bundle: true,
      minify: true,
      write: false,
      conditions,
      platform: conditions ? 'neutral' : 'browser',
    });
    expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(6000);
  },
);

test('it has every name of the Node build, and those that need Node say so', () => {
  expect(Object.keys(inBrowser).toSorted()).toEqual(Object.keys(onNode).toSorted());
  expect(() => inBrowser.signature(Math.max)).toThrow(
    expect.objectContaining({ code: 'UNSUPPORTED_RUNTIME' }),
  );
});

test('as text it hides keys, runs no getter and survives a cycle', () => {
  const value = {
    password: 1,
    get total() {
      throw new Error('ran');
    },
    map: new Map([['password', 2]]),
  };
  value.self = value;
  const text = inBrowser.createDebug({ redact: ['password'] }).format(value);
  expect(text).toContain(
    "<arg 1> = { password: [redacted], total: [Getter], map: Map { 'password' => [redacted] }, self: [Circular] }",
  );
});

test.each([
  ['Vitest', vitest('--environment=jsdom')],
  ['Jest', jest(TS_JEST, '--env=jsdom')],
])('%s with jsdom gets the Node build', (_name, prepare) => {
  const place = project(exampleFiles('jsx'));
  expect(place.run(prepare(place)).stderr).toContain(
    'debug info at test.ts:18\nfunction f\na = 5\nb = 8\n',
  );
});
