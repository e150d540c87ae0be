import { expect, test } from 'vitest';
import { proveLineCases } from '../support/lines-cases.ts';
import { traceIn } from '../support/lines.ts';
import { project } from '../support/project.ts';
import { watchedModule } from '../support/run.ts';
import { compiled, node } from '../support/runners.ts';

proveLineCases(node);

test('under whereami run, which pauses at throws, no line comes twice', () => {
  const { stderr } = watchedModule(`import { traced } from 'whereami-ts';
    traced(function f() {
      try { null.x; } catch { void 0; }
      try { throw 1; } catch { void 0; }
    }, { lines: true })();`);
  expect(traceIn(stderr).match(/\d [|✗]/g)).toEqual(['3 |', '3 ✗', '3 |', '4 |', '4 ✗', '4 |']);
});

test('compiled async code stops its lines where an untraced call of it could be mistaken for the traced one', () => {
  const place = project({
    'main.ts': `import { traced } from 'whereami-ts';
      async function down(n: number): Promise<void> {
        await null;
        if (n > 0) await down(n - 1);
      }
      traced(down, { lines: true })(2);`,
  });
  const trace = traceIn(place.run(compiled('commonjs', { target: 'es2016' })(place)).stderr);
  expect(trace).toMatch(
    /^→ down.*\n  3 \| .*\n  4 \| .*\n  whereami: no more lines.*can't be told apart\n← down/,
  );
});

test('a loop whose body was compiled into a function, as for ES5, keeps all its rounds', () => {
  const place = project({
    'main.ts': `import { traced } from 'whereami-ts';
      traced(function all() {
        const readers = [];
        for (let n = 0; n < 2; n++) {
          readers.push(() => n);
        }
        return readers.length;
      }, { lines: true })();`,
  });
  const command = compiled('commonjs', {
    target: 'es5',
    module: 'commonjs',
    moduleResolution: 'node10',
    ignoreDeprecations: '6.0',
  })(place);
  const numbers = traceIn(place.run(command).stderr).match(/^ +[57](?= \| [^…])/gm);
  expect(numbers.map(Number)).toEqual([5, 5, 7]);
});

test('a minified function without a map is traced without lines, and says why', () => {
  const { stderr } = project({
    'main.cjs':
      "const{traced:t}=require('whereami-ts');function n(e,r){let o=e+r;return o*o}console.log(t(n,{lines:!0})(1,2));",
  }).run([node, 'main.cjs']);
  expect(traceIn(stderr)).toMatch(
    /^→ .*\n  whereami: no lines for .*build it with a source map\n← .* = 9$/,
  );
});
