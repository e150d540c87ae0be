// What `traced` with `lines` prints for each kind of function, under a given Node.
import { describe, expect, test } from 'vitest';
import { traceIn } from './lines.ts';
import { project } from './project.ts';

const PRELUDE =
  "import { configure, traced } from 'whereami-ts'; const lines = (fn, more) => traced(fn, { lines: true, ...more });";

export function proveLineCases(node) {
  /** `code` starts on line 1, and each of its lines is one of the array. */
  const run = (code) => project({ 'main.mjs': PRELUDE + code.join('\n') }).run([node, 'main.mjs']);
  const traceOf = (...code) => traceIn(run(code).stderr).split('\n');
  const numbersOf = (...code) =>
    traceOf(...code)
      .flatMap((line) => /^ *(\d+) \| (?!…)/.exec(line)?.[1] ?? [])
      .join(' ');

  describe('calls', () => {
    test('a traced recursion nests, and each change stays with its own call', () => {
      expect(
        traceOf(
          'const fact = lines((n) => {',
          'if (n < 2) return 1;',
          'const below = fact(n - 1);',
          'return n * below;',
          '}); fact(2);',
        ),
      ).toEqual([
        '→ <anonymous>(n = 2)',
        '  2 | if (n < 2) return 1;',
        '  3 | const below = fact(n - 1);',
        '  → <anonymous>(n = 1)',
        '    2 | if (n < 2) return 1;',
        '  ← <anonymous> = 1',
        '  3 | … const below = fact(n - 1);',
        '    |   below = 1',
        '  4 | return n * below;',
        '← <anonymous> = 2',
      ]);
    });

    test.each([
      ['by its own name', 'function', 'f(n - 1)'],
      ['from a callback', 'function', '[n - 1].map(f)[0]'],
      ['and is awaited', 'async function', 'await f(n - 1)'],
      ['from a timer', 'async function', 'await new Promise(later.bind(null, n - 1))'],
    ])('an untraced call that the function makes %s prints nothing', (_name, kind, call) => {
      const wait = kind === 'function' ? 'void 0;' : 'await null;';
      const code = [
        `${kind} f(n) {`,
        wait,
        'if (n === 0)',
        'return 0;',
        `const below = ${call};`,
        'return below + n;',
        '}',
      ];
      const later = 'function later(n, done) { setTimeout(() => done(f(n))); }';
      expect(numbersOf(...code, later, 'await lines(f)(3);')).toBe('2 3 5 6');
    });

    test('nor does a sibling closure, or a call that `when` passes over, while a traced call waits', () => {
      const trace = traceOf(
        'const make = (tag) => async function step(n) {',
        'await new Promise((done) => setTimeout(done, n));',
        'const text = tag + n;',
        'return text; };',
        "const shown = lines(make('a'), { when: (n) => n > 10 });",
        "await Promise.all([shown(50), shown(1), make('b')(2)]);",
      );
      expect(trace.filter((line) => line.includes('text ='))).toEqual([
        '  3 | const text = tag + n;',
        "    |   text = 'a50'",
      ]);
    });

    test('an async function that returns an untraced call of itself ends there', () => {
      expect(
        numbersOf(
          'async function f(n) {',
          'await null;',
          'return n && f(n - 1); }',
          'await lines(f)(2);',
        ),
      ).toBe('2 3');
    });

    test('concurrent inner functions keep their own variables', () => {
      const trace = traceOf(
        'await lines(async function all() {',
        'await Promise.all([30, 1].map(async (wait) => {',
        'await new Promise(setAfter.bind(null, wait));',
        'const twice = wait * 2;',
        'return twice; })); })();',
        'function setAfter(wait, done) { (wait > 1 ? setImmediate : queueMicrotask)(done); }',
      );
      expect(trace.flatMap((line) => /\| {3}(.*)/.exec(line)?.[1] ?? [])).toEqual([
        'wait = 30',
        'wait = 1',
        'twice = 2',
        'twice = 60',
      ]);
    });

    test.each(['function*', 'async function*'])(
      'a %s shows its lines between its yields',
      (kind) => {
        expect(
          traceOf(
            `const count = lines(${kind} count(limit) {`,
            'for (let n = 0; n < limit; n++)',
            'yield n; });',
            'for await (const n of count(1));',
          ),
        ).toEqual([
          '→ count(limit = 1)',
          '  2 | for (let n = 0; n < limit; n++)',
          '    |   n = 0',
          '  3 | yield n; });',
          '↳ count yielded 0',
          '  2 | for (let n = 0; n < limit; n++)',
          '← count = undefined',
        ]);
      },
    );

    test("an async generator's clean-up is shown when its loop is left", () => {
      const code = [
        'const rows = lines(async function* () { try {',
        'yield 1;',
        '} finally {',
        'await null;',
        'void 0; } });',
        'for await (const row of rows()) break;',
      ];
      expect(numbersOf(...code)).toBe('2 4 5');
    });

    test('each round of each kind of loop shows its head', () => {
      const code = [
        'lines((rows) => { let n = 0;',
        'for (const row of rows)',
        'while (row.length > 0)',
        'row.pop();',
        'for (const key in rows) { if (key === "0") continue;',
        'n++; }',
        'do',
        'n--;',
        'while (n > -1); })([[1], [2]]);',
      ];
      expect(numbersOf(...code)).toBe('1 2 3 4 3 2 3 4 3 5 5 6 8 9 8 9');
    });

    test('the members of a class, a bound function and a held-back call have lines', () => {
      const code = [
        'class Box { n = 1;',
        'get size() { return this.n; }',
        'static of() { return new Box(); } }',
        'lines(Box).of().size;',
        'lines(function () { return this; }.bind(7))();',
        'lines(() => 5, { minDuration: 1e6 })();',
        'await lines(() => new Promise((done) => setTimeout(done, 30)), { minDuration: 5 })();',
      ];
      expect(numbersOf(...code)).toBe('3 2 5 7');
    });
  });

  describe('the throwing line is marked', () => {
    const markedIn = (...code) =>
      traceOf(
        'const fail = () => { throw new Error("no"); }; try { await lines(async () => {',
        ...code,
        '})(); } catch {}',
      )
        .flatMap((line) => /(\d+) ✗/.exec(line)?.[1] ?? [])
        .join(' ');

    test.each([
      ['in a call', ['void 0;', 'fail();', 'void 0;'], '3'],
      ['at an await', ['await Promise.reject(1);'], '2'],
      [
        'when it is caught, and again when it is rethrown',
        ['try {', 'fail();', '} catch (error) {', 'throw error; }'],
        '3 5',
      ],
      ['before a finally', ['try {', 'fail();', '} finally {', 'void 0; }'], '3'],
      ['in a finally', ['try {', 'void 0;', '} finally {', 'fail(); }'], '5'],
      ['in an inner function', ['[1].forEach(() => {', 'throw 1; });'], '3'],
      ['in the body of a loop', ['for (const n of [1])', 'fail();'], '3'],
    ])('%s', (_name, code, marked) => {
      expect(markedIn(...code)).toBe(marked);
    });

    test('and never the body, when the iterator of its loop throws', () => {
      const iterator = '{ [Symbol.iterator]: () => ({ next: iterate }) }';
      const marked = traceOf(
        'let n = 0; const iterate = () => { if (n++) throw new Error("no"); return { value: 1 }; };',
        `try { lines((items) => {`,
        'for (const item of items)',
        `void item;`,
        `})(${iterator}); } catch {}`,
      ).filter((line) => / ✗ /.test(line));
      expect(marked).toEqual(['  3 ✗ for (const item of items)']);
    });

    test.each([
      ['function*', 'for', ''],
      ['async function*', 'for await', ''],
      ['async function*', 'for await', 'await null;'],
    ])('nor when the %s behind a %s loop throws %s', (kind, loop, wait) => {
      const marked = traceOf(
        `${kind} rows() { yield 1; ${wait} throw new Error("no"); } try { await lines(async () => {`,
        `${loop} (const row of rows())`,
        'void row;',
        '})(); } catch {}',
      ).filter((line) => / ✗ /.test(line));
      expect(marked.join()).toMatch(/^(?: +2 ✗ for .*)?$/);
    });
  });

  describe('changes', () => {
    const changesOf = (...code) =>
      traceOf(...code).flatMap((line) => /\| {3}(.*)/.exec(line)?.[1] ?? []);

    test('inside any container are found, and named by their path where the text would hide them', () => {
      const code = [
        'const log = [];',
        'lines((map, set, date, bytes, long, deep) => {',
        "map.set('a', 1); set.add(2); date.setTime(0); bytes[0] = 3;",
        "long.push('end'); deep.a.b.c.d = 4; delete deep.a; log.push(5);",
        '})(new Map(), new Set(), new Date(), new Uint8Array(1), Array(900).fill(0), { a: { b: { c: {} } } });',
      ];
      expect(changesOf(...code)).toEqual([
        "map = Map(1) { 'a' => 1 }",
        'set = Set(1) { 2 }',
        'date = 1970-01-01T00:00:00.000Z',
        'bytes = Uint8Array(1) [ 3 ]',
        "long[900] = 'end'",
        'deep.a.b.c.d = 4',
        'deep = {}',
        'log = [ 5 ]',
      ]);
    });

    test('are found without a getter or a trap, and hidden by redact', () => {
      const { stdout, stderr } = run([
        "configure({ redact: ['password'] });",
        "const trap = () => console.log('ran');",
        'lines((user, proxy) => {',
        "const password = 'hunter' + 2;",
        'user.a.b.c.password = password;',
        'user.password = password; const copy = user.password; void copy;',
        '})({ get spy() { trap(); }, a: { b: { c: {} } } }, new Proxy({}, { ownKeys: trap, get: trap }));',
      ]);
      expect(stdout).toBe('');
      expect(stderr).not.toContain('hunter2');
      expect(stderr.match(/\| {3}.*\[redacted\]/g)).toHaveLength(4);
    });

    test('just before a return are shown, and so is the default of a parameter', () => {
      const code = ['lines((a, b = 2) => {', 'let sum = a;', 'sum += b;', 'return sum; })(1);'];
      expect(traceOf(...code).slice(1, -1)).toEqual([
        '    |   b = 2',
        '  2 | let sum = a;',
        '    |   sum = 1',
        '  3 | sum += b;',
        '    |   sum = 3',
        '  4 | return sum; })(1);',
      ]);
    });

    test("in a URL, headers and an error's message are found", () => {
      const code = [
        'lines((url, headers, error) => {',
        "url.pathname = '/b'; headers.set('a', '1'); error.message = 'new';",
        "})(new URL('http://a/'), new Headers(), new Error('old'));",
      ];
      expect(changesOf(...code).join('\n')).toMatch(
        /^url.*a\/b.*\nheaders = Headers.*'1'.*\nerror = Error: new$/,
      );
    });

    test('stand under the run of a one-line callback that made them, and a closure makes none by reading', () => {
      const code = [
        'lines(() => { let sum = 0, read;',
        '{ const base = 7; read = () => base; }',
        '[1, 2].forEach((n) => (sum += n));',
        'read(); })();',
      ];
      expect(
        traceOf(...code)
          .slice(7, -1)
          .map((line) => line.slice(0, 16)),
      ).toEqual([
        '  3 | [1, 2].for',
        '    |   n = 1',
        '    |   sum = 1',
        '  3 | [1, 2].for',
        '    |   n = 2',
        '    |   sum = 3',
        '  4 | read(); })',
        '  2 | { const ba',
      ]);
    });

    test('of a shadowed variable are never taken for those of the outer one', () => {
      const code = [
        'let n = 0; lines((step = 1) => {',
        'let n = 1;',
        '{ let n = 2; void n; }',
        'return n; })();',
      ];
      expect(changesOf(...code)).toEqual(['step = 1', 'n = 2', 'n = 1']);
    });

    test('run no inspect hook, which might not return for a half-changed object', () => {
      const code = [
        'lines(() => { const box = { [Symbol.for("nodejs.util.inspect.custom")]() { for (;;); } };',
        'box.n = 1; })();',
      ];
      expect(changesOf(...code).at(-1)).toContain('n: 1');
    });

    test('are events of the JSON layout', () => {
      const { stderr } = run([
        "configure({ layout: 'json' });",
        'lines(function f() { let n = 1;',
        'return n; })();',
      ]);
      const common = { id: 1, parent: null, depth: 0, function: 'f' };
      expect(stderr.trim().split('\n').slice(1, -1).map(JSON.parse)).toEqual([
        { event: 'line', ...common, line: 2, source: 'lines(function f() { let n = 1;' },
        { event: 'change', ...common, line: 2, values: [{ label: 'n', value: '1' }] },
        { event: 'line', ...common, line: 3, source: 'return n; })();' },
      ]);
    });
  });

  describe('limits', () => {
    test('past its budget a call says so, and runs on at full speed', () => {
      const trace = traceOf(
        'lines(function spin() { let n = 0;',
        'while (n < 5e7)',
        'n++;',
        'return n; })();',
      );
      expect(trace.slice(-2)).toEqual([
        '  whereami: no more lines of this call, because it has run 1000 statements',
        '← spin = 50000000',
      ]);
    });

    test('so does one whose untraced recursion would take minutes', () => {
      const trace = traceOf(
        'function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }',
        'lines(fib)(30);',
      );
      expect(trace.slice(-2)).toEqual([
        expect.stringContaining('untraced calls of the same code'),
        '← fib = 832040',
      ]);
    });

    test('afterwards no session is open, even for a generator that is never finished', () => {
      const { stdout } = run([
        "import { Session } from 'node:inspector'; let open = 0;",
        'for (const [name, change] of [["connect", 1], ["disconnect", -1]]) { const real = Session.prototype[name];',
        'Session.prototype[name] = function () { open += change; return real.call(this); }; }',
        'await lines(async () => { await null; console.log(open); })();',
        'await null; console.log(open);',
        'lines(function* () { yield 1; })().next();',
        'await new Promise((done) => setTimeout(done, 5)); await new Promise(setImmediate); console.log(open);',
      ]);
      expect(stdout).toBe('1\n0\n0\n');
    });

    test('a read before a declaration still throws, and the reason is said once', () => {
      const trace = traceOf(
        'const early = lines(function early() { void late; let late; });',
        'for (const n of [1, 2]) try { early(); } catch {}',
      );
      expect(trace.map((line) => line.slice(0, 53))).toEqual([
        '→ early()',
        '  whereami: no lines for early, because it may read l',
        "✗ early threw ReferenceError: Cannot access 'late' be",
        '→ early()',
        "✗ early threw ReferenceError: Cannot access 'late' be",
      ]);
    });

    test('RegExp.$1, the labels of a call and a built-in function are as without lines', () => {
      const { stdout, stderr } = run([
        "import { argNames } from 'whereami-ts';",
        'lines((text) => { /(b+)/.test(text);',
        'console.log(RegExp.$1, argNames()); })("abbc".trim());',
        'console.log(lines(Math.max)(1, 2));',
      ]);
      expect(stdout).toBe(`bb [ '"abbc".trim()' ]\n2\n`);
      expect(stderr).toContain('no lines for max, because it is built in');
    });
  });
}
