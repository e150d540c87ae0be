import { expect, test } from 'vitest';
import { IMPORT, printed, project } from '../support/project.ts';
import { bundled, compiled, tersed } from '../support/runners.ts';

test('redact covers them, and a function compiled for an old target has them', () => {
  const place = project({
    'main.ts': `${IMPORT} configure({ redact: ['password'] });\nasync function f(user, password) { await null; debug.args(); return [user, password]; }\nf('ann', 'x');`,
  });
  expect(printed(place, compiled('commonjs', { target: 'es2016' })(place))).toEqual([
    "debug info at main.ts:2 / function f / user = 'ann' / password = [redacted]",
  ]);
});

test('minified names are never printed', () => {
  const place = project({
    'main.ts': `${IMPORT} globalThis.f = (first, second) => { debug.args(); return first + second; }; f(1, 2);`,
  });
  expect(printed(place, bundled({ packages: 'external', sourcemap: false })(place))).toEqual([
    expect.stringMatching(/function <unknown> \/ whereami: .*minified/),
  ]);
});

test('an argument that terser no longer passes is unavailable', () => {
  const place = project({
    'main.ts': `${IMPORT} function greet(user, times) { debug.args(); return times; } globalThis.kept = [greet, greet('ann', globalThis.Math.PI), greet('bob', 2)];`,
  });
  expect(printed(place, tersed({ packages: 'external' }, true)(place))[0]).toMatch(
    /user = ('ann'|<unavailable>) \/ times = 3.14/,
  );
});
