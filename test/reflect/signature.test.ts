import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from '@babel/parser';
import { expect, test } from 'vitest';
import { getSource, signature } from 'whereami-ts';
import { lineOf, project } from '../support/project.ts';
import { babelNodes } from '../support/real-code.ts';
import { compiled } from '../support/runners.ts';

function pick(value: string): string;
function pick(value: number, radix: number): number;
function pick(value: unknown, radix?: number): unknown {
  return [value, radix];
}

test('every part of a parameter is as typed', () => {
  function f(a: number, [b, c]: string[] = [',', ']'], ...rest: Array<{ x: 1 }>): void {
    void [a, b, c, rest];
  }
  expect(signature(f)).toMatchObject({ name: 'f', returnType: 'void', origin: 'source' });
  expect(signature(f).parameters).toEqual([
    { name: 'a', kind: 'named', optional: false, type: 'number' },
    {
      name: '[b, c]',
      kind: 'destructured',
      optional: true,
      default: "[',', ']']",
      type: 'string[]',
    },
    { name: 'rest', kind: 'rest', optional: true, type: 'Array<{ x: 1 }>' },
  ]);
  expect(signature(f)).toBe(signature(f));
});

test('overloads come with the implementation', () => {
  const { location, overloads } = signature(pick);
  expect(String(signature(pick))).toBe('(value: unknown, radix?: number): unknown');
  expect(overloads.map(String)).toEqual([
    '(value: string): string',
    '(value: number, radix: number): number',
  ]);
  const line = lineOf(readFileSync(import.meta.filename, 'utf8'), 'function pick(value: unknown');
  expect(location).toEqual({ file: import.meta.filename, line, column: 10 });
});

class Account {
  #secret(code: 1) {
    return code;
  }
  reveal() {
    return this.#secret;
  }
  constructor(
    private readonly id: number,
    public name = 'x',
  ) {}
}

test.each([
  ['parameter properties', Account, "(id: number, name = 'x')"],
  ['a private method', new Account(1).reveal(), '(code: 1)'],
  ['two classes down', class extends class extends Account {} {}, "(id: number, name = 'x')"],
  ['no constructor', class {}, '()'],
  ['twice bound', pick.bind(null, 1).bind(null), '(radix?: number): unknown'],
  ['bound into the rest', ((_a: 1, ..._more: 2[]) => {}).bind(null, 1, 2), '(..._more: 2[])'],
  ['a proxy', new Proxy(pick, {}), '(value: unknown, radix?: number): unknown'],
  [
    'a lying toString',
    Object.assign((_a: 1) => {}, { toString: () => 'function (b) {}' }),
    '(_a: 1)',
  ],
  ['an arrow in a default', ((f = (_inner: 1) => {}) => f)(), '(_inner: 1)'],
])('%s', (_name, fn, expected) => {
  expect(String(signature(fn))).toBe(expected);
});

test('without a source it is the running text', () => {
  const made = new Function('a', 'b = /[),]/', 'return a');
  expect(signature(made)).toMatchObject({ origin: 'runtime', location: undefined });
  expect(String(signature(made))).toBe('(a, b = /[),]/)');
  expect(getSource(made)).toBe(String(made));
  // oxlint-disable-next-line no-eval -- the case under test
  expect(String(signature((0, eval)('({ async *m({ a }, ...b) {} })').m))).toBe('({ a }, ...b)');
});

test('a native function is marked, and so is a class that inherits from one', () => {
  for (const fn of [Math.max, Math.max.bind(null, 1), class extends Map {}]) {
    expect(signature(fn)).toMatchObject({
      native: true,
      origin: 'runtime',
      parameters: [{ name: '<native>' }],
    });
  }
  expect(() => signature({})).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
});

test('a source edited after the build is believed only where it agrees', () => {
  const source = `import { getSource, signature } from 'whereami-ts';
    export function f(a: number) { return a + 1; }
    function g(a: number) { return a; }
    console.log(String(signature(f)), getSource(f).includes('number'), String(signature(g)), signature(g).origin);`;
  const place = project({ 'main.ts': source });
  const command = compiled('module', {})(place);
  expect(place.run(command).stdout).toBe('(a: number) true (a: number) source\n');
  place.write({ 'main.ts': source.replace('a + 1', 'a + 2').replace('g(a:', 'g(b:') });
  expect(place.run(command).stdout).toBe('(a: number) false (a) runtime\n');
});

test.each(['semver', 'acorn', 'acorn-walk', 'zod', '@jridgewell/trace-mapping'])(
  'every function of %s has the parameters that Babel reads',
  (name) => {
    const functions = Object.values(createRequire(import.meta.url)(name)).filter(
      (each) => typeof each === 'function',
    );
    const trees = new Map();
    let compared = 0;
    for (const fn of functions) {
      const { location, parameters, native } = signature(fn);
      if (!location || native) continue;
      const code = readFileSync(location.file, 'utf8');
      if (!trees.has(code))
        trees.set(code, [
          ...babelNodes(
            parse(code, { sourceType: 'unambiguous', plugins: ['typescript'] }).program,
          ),
        ]);
      const source = getSource(fn);
      const found = trees
        .get(code)
        .find(
          (node) =>
            /Function|Method|Class(Decl|Expr)/.test(node.type) &&
            code.slice(node.start, node.end) === source,
        );
      expect(found, `${location.file}: ${source}`).toBeDefined();
      const holder = found.params
        ? found
        : found.body.body.find((member) => member.kind === 'constructor' && member.body);
      if (!holder) continue;
      const names = holder.params.map((parameter) => {
        const target = parameter.left ?? parameter.argument ?? parameter;
        return target.name ?? code.slice(target.start, target.typeAnnotation?.start ?? target.end);
      });
      const squeeze = (words) => words.replace(/\s/g, '');
      expect(
        parameters.map((parameter) => squeeze(parameter.name)),
        fn.name,
      ).toEqual(names.map(squeeze));
      expect(parameters.map((parameter) => parameter.default)).toEqual(
        holder.params.map(({ right }) => right && code.slice(right.start, right.end)),
      );
      // The running function is the independent proof that the right one was found.
      const counted = holder.params.findIndex(({ type }) => /Assignment|Rest/.test(type));
      expect(counted < 0 ? names.length : counted, fn.name).toBe(fn.length);
      compared++;
    }
    expect(compared).toBeGreaterThan(functions.length / 2);
  },
);
