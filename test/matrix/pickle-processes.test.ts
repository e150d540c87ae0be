import { expect, test } from 'vitest';
import { loads } from 'whereami-ts/pickle';
import { project } from '../support/project.ts';
const inProcess = (code, files = {}) =>
  project({ 'main.mjs': `import { dumps, loads } from 'whereami-ts/pickle';\n${code}`, ...files });
const outputOf = (place) => place.run([process.execPath, 'main.mjs']).stdout;

test('dumping runs no getter, initialiser or toJSON', () => {
  const place =
    inProcess(`class Quiet extends Error { field = console.log('made'); get message() { console.log('ran'); } toJSON() { console.log('ran'); } static { console.log('defined'); } }
    await loads(dumps([new Quiet(), { get total() { console.log('ran'); } }]), { trusted: true });`);
  expect(outputOf(place)).toBe('defined\nmade\n');
});

test('two loads give one class, and the second does not change it', () => {
  const sender =
    inProcess(`class Cat { static seen = 0; #name; constructor(name) { this.#name = name; } is(other) { return this.#name + other.#name; } }
    const first = dumps(new Cat('a'));
    Cat.seen = 1;
    console.log(JSON.stringify([first, dumps(new Cat('b'))]));`);
  const receiver =
    inProcess(`const [a, b] = await Promise.all(${outputOf(sender)}.map((text) => loads(text, { trusted: true })));
    console.log(a.constructor === b.constructor, a.is(b), b.constructor.seen);`);
  expect(outputOf(receiver)).toBe('true ab 0\n');
});

test('a constant that a class compares with is the same object in every load', () => {
  const sender = inProcess(`const NONE = {};
    class Color { static RED = new Color('red'); constructor(name) { this.name = name; this.shade = NONE; } check() { return this === Color.RED && this.shade === NONE; } }
    class Size { static SMALL = new Size(); cm = 1; check() { return this === Size.SMALL; } }
    console.log(JSON.stringify([1, 2].map(() => dumps([Size.SMALL, () => new Color().shade === NONE]))));`);
  const receiver = inProcess(`for (const text of ${outputOf(sender)}) {
    const [small, check] = await loads(text, { trusted: true });
    console.log(small.check(), check());
  }`);
  expect(outputOf(receiver)).toBe('true true\ntrue true\n');
});

test("what a package has made, and a global of the program's, are refused each time", () => {
  const files = {
    'node_modules/maker/index.js': 'let made = 0; exports.make = () => () => ++made;',
  };
  const place = inProcess(
    `import { make } from 'maker'; globalThis.flag = 1;
    for (const value of [make(), make(), () => globalThis.flag]) try { dumps(value); } catch (error) { console.log(error.message.split(',')[0]); }`,
    files,
  );
  expect(
    outputOf(place)
      .split('\n')
      .map((line) => line.split(': ')[1]),
  ).toEqual([
    ...Array(2).fill('it was made inside the package maker'),
    'it uses globalThis.flag',
    undefined,
  ]);
});

test('a package is imported at the receiver, or named as missing', async () => {
  const files = (text) => ({
    'node_modules/greeter/package.json': { type: 'module', main: 'a.js' },
    'node_modules/greeter/a.js': `export class Greeter { hi() { return '${text}'; } }`,
  });
  const text = outputOf(
    inProcess(
      "import { Greeter } from 'greeter'; console.log(dumps(new Greeter()));",
      files('sender'),
    ),
  ).trim();
  expect(
    outputOf(
      inProcess(
        `console.log((await loads(${JSON.stringify(text)}, { trusted: true })).hi());`,
        files('receiver'),
      ),
    ),
  ).toBe('receiver\n');
  await expect(loads(text, { trusted: true })).rejects.toMatchObject({
    code: 'MISSING_MODULE',
    message: expect.stringContaining('greeter'),
  });
});

test('a CommonJS module that is used as a whole travels whole', () => {
  const files = {
    'a.cjs':
      'module.exports = { rate: 2, price(n) { return n * this.rate + module.exports.other - 5; }, other: 5 };',
  };
  const place = inProcess(
    "import a from './a.cjs'; const [price, other, all] = await loads(dumps([() => a.price(3), () => a.other, { a }]), { trusted: true }); console.log(price(), other(), Object.keys(all.a).length);",
    files,
  );
  expect(outputOf(place)).toBe('6 5 3\n');
});
