import { expect, test } from 'vitest';
import plugin from 'whereami-ts/plugin';

test('shadowed names, the debug package and files that do not import us are left alone', () => {
  const { handler } = plugin.rollup().transform;
  const changed = (code) => handler.call({}, code, '/app/a.ts')?.code;
  expect(
    changed(
      "import { debug as show } from 'whereami-ts';\nimport debug from 'debug';\ndebug('app');\nconst f = (show) => show(1);",
    ),
  ).toBeUndefined();
  const imported = "import { debug, traced } from 'whereami-ts';\n";
  expect(
    changed(`${imported}namespace N { export const debug = 1; }\nnamespace N { debug(1); }`),
  ).toBeUndefined();
  expect(changed(`${imported}function f(a) {}\nf = (b) => {};\ntraced(f);`)).toBeUndefined();
  expect(changed(`${imported}class A { @traced @inject find(db, id) {} }`)).toContain(
    '"parameters":[]',
  );
  expect(changed("const { debug } = require('whereami-ts');\ndebug(1);")).toContain('debug.bind(');
});
