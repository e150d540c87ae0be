import { createRequire } from 'node:module';
import { promisify, types } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { configure, signature, traced } from 'whereami-ts';
import { addMethod, patch, rebase, removeMethod } from 'whereami-ts/patch';

const tagged = (tag) => (original) =>
  function (...values) {
    return `${tag}(${original.apply(this, values)})`;
  };

function family() {
  class Base {
    static make() {
      return 'made';
    }
    say() {
      return 'base';
    }
  }
  class Child extends Base {
    static make() {
      return 'child made';
    }
    say() {
      return `child>${super.say()}`;
    }
  }
  class Quiet extends Base {}
  class Grandchild extends Quiet {
    say() {
      return 'grandchild';
    }
  }
  return { Base, Child, Quiet, Grandchild };
}

test('traced is a patch, and `using` ends it', () => {
  const lines = [];
  configure({ output: (line) => lines.push(line) });
  class Client {
    async send(text: string) {
      return text;
    }
  }
  const before = Client.prototype.send;
  {
    using _ = patch(Client.prototype, 'send', traced);
    new Client().send('hi');
  }
  expect(lines).toEqual([
    expect.stringMatching(/^→ Client.send\(text = 'hi'\) at test.patch.patch.test.ts/),
  ]);
  expect(Client.prototype.send).toBe(before);
});

test('the replacement reads as the original, and is itself untouched', () => {
  const api = {
    async *load(id: number, depth = 1) {
      yield id + depth;
    },
  };
  api.load[promisify.custom] = 1;
  const replacement = () => [];
  patch(api, 'load', () => replacement);
  const { load } = api;
  expect([
    load.name,
    load.length,
    load[promisify.custom],
    types.isGeneratorFunction(load),
    String(signature(load)),
  ]).toEqual(['load', 1, 1, true, '(id: number, depth = 1)']);
  expect([replacement.name, Object.keys(api)]).toEqual(['replacement', ['load']]);
});

test('an inherited method is looked up at each call, and leaves no key', () => {
  const { Base } = family();
  const one = new Base();
  const undo = patch(one, 'say', tagged('a'));
  Base.prototype.say = () => 'new';
  expect([one.say(), new Base().say(), Object.keys(one)]).toEqual(['a(new)', 'new', []]);
  undo.restore();
  expect(Reflect.ownKeys(one)).toEqual([]);
});

test("undo leaves another's assignment, whose wrapper then reaches the original", () => {
  const api = { say: () => 'base' };
  const undo = patch(api, 'say', tagged('ours'));
  api.say = tagged('theirs')(api.say);
  undo.restore();
  expect(api.say()).toBe('theirs(base)');
});

test('both halves of an accessor, and an export behind a getter', () => {
  class Box {
    #size = 1;
    get size() {
      return this.#size;
    }
    set size(value) {
      this.#size = value;
    }
  }
  const box = new Box();
  const undos = [
    patch(box, 'size', tagged('get')),
    patch(
      box,
      'size',
      (original) =>
        function (value) {
          original.call(this, value * 2);
        },
      { setter: true },
    ),
  ];
  box.size = 2;
  expect(box.size).toBe('get(4)');
  undos.forEach((undo) => undo.restore());
  expect([box.size, Reflect.ownKeys(box)]).toEqual([4, []]);
  const exports = {
    __esModule: true,
    get say() {
      return () => 'base';
    },
  };
  const before = Object.getOwnPropertyDescriptors(exports);
  const undo = patch(exports, 'say', tagged('a'));
  expect(exports.say()).toBe('a(base)');
  undo.restore();
  expect(Object.getOwnPropertyDescriptors(exports)).toEqual(before);
});

test.each([
  [
    'a function',
    (Original) =>
      function (size) {
        return Reflect.construct(Original, [size + 1], new.target);
      },
  ],
  [
    'a subclass',
    (Original) =>
      class extends Original {
        constructor(size) {
          super(size + 1);
        }
      },
  ],
  ['an arrow', (Original) => (size) => new Original(size + 1)],
])('a constructor replaced by %s keeps statics and subclassing', (_name, make) => {
  class Pool {
    static #secret = 7;
    static count = 0;
    static reveal() {
      return this.#secret;
    }
    constructor(size) {
      this.size = size;
      Pool.count++;
    }
  }
  const exports = { Pool };
  using _first = patch(exports, 'Pool', make);
  using _second = patch(exports, 'Pool', make);
  class Sub extends exports.Pool {}
  const [plain, sub] = [new exports.Pool(1), new Sub(1)];
  expect([
    plain.size,
    sub.size,
    exports.Pool.count,
    exports.Pool.reveal(),
    exports.Pool.name,
  ]).toEqual([3, 3, 2, 7, 'Pool']);
  expect([
    plain instanceof Pool,
    plain instanceof exports.Pool,
    sub instanceof Sub,
    plain instanceof Sub,
  ]).toEqual([true, true, true, false]);
});

test('tracing a constructor leaves the class alone, and new.target is the class', () => {
  configure({ output() {} });
  class Pool {
    constructor() {
      this.target = new.target;
    }
    take() {}
  }
  const [exports, { take }] = [{ Pool }, Pool.prototype];
  using _ = patch(exports, 'Pool', traced);
  expect([new exports.Pool().target === Pool, Pool.prototype.take === take]).toEqual([true, true]);
});

describe('subclasses', () => {
  test.each([() => true, ({ Child, Quiet, Grandchild }) => [Child, Quiet, Grandchild]])(
    'each override is patched, so that a super call passes the patch again (%#)',
    (choose) => {
      const classes = family();
      const said = () => Object.values(classes).map((Each) => new Each().say());
      const before = said();
      const undo = patch(classes.Base.prototype, 'say', tagged('p'), {
        subclasses: choose(classes),
      });
      expect(said()).toEqual(['p(base)', 'p(child>p(base))', 'p(base)', 'p(grandchild)']);
      undo.restore();
      expect(said()).toEqual(before);
      using _ = patch(classes.Base, 'make', tagged('p'), { subclasses: choose(classes) });
      expect(classes.Child.make()).toBe('p(child made)');
    },
  );

  test('all or none', () => {
    const { Base, Child } = family();
    Object.freeze(Child.prototype);
    expect(() => patch(Base.prototype, 'say', tagged('p'), { subclasses: true })).toThrow(/frozen/);
    expect(new Base().say()).toBe('base');
  });
});

test('methods come and go, and a base changes', () => {
  const { Base, Child, Quiet } = family();
  const [one, other] = [new Quiet(), new Quiet()];
  const undos = [
    addMethod(Base, 'wave', () => 'all'),
    addMethod(one, 'wave', () => 'one'),
    removeMethod(other, 'say'),
  ];
  expect([one.wave(), other.wave(), other.say, Object.keys(one)]).toEqual([
    'one',
    'all',
    undefined,
    [],
  ]);
  undos.push(rebase(Quiet, Child));
  expect([one.say(), Quiet.make(), one instanceof Child]).toEqual([
    'child>base',
    'child made',
    true,
  ]);
  undos.push(removeMethod(Child, 'say'));
  expect(one.say()).toBe('base');
  undos.forEach((undo) => undo.restore());
  expect([one.wave, other.say(), Quiet.make(), new Child().say()]).toEqual([
    undefined,
    'base',
    'made',
    'child>base',
  ]);
});

const namespace = createRequire(import.meta.url)('chalk');
const { Base, Child } = family();

test.each([
  [() => patch(namespace, 'Chalk', traced), /ES module/],
  [() => patch(Object.freeze({ say() {} }), 'say', traced), /frozen/],
  [
    () => patch(Object.defineProperty({}, 'say', { get: () => traced }), 'say', traced),
    /not configurable/,
  ],
  [() => patch(Base.prototype, '#secret', traced), /#private/],
  [() => patch(Base, 'say', traced), /no such key. Pass the class's prototype/],
  [() => patch({ size: 1 }, 'size', traced), /holds 1/],
  [() => patch(Base.prototype, 'say', () => undefined), /made undefined/],
  [() => patch(Base.prototype, 'say', traced, { subclasses: [Date] }), /Date is no subclass/],
  [() => addMethod(Object.freeze({}), 'say', traced), /frozen/],
  [() => removeMethod(Base, 'missing'), /no such method/],
  [() => rebase(Base, Child), /cycle/],
])('what cannot be done is refused (%#)', (attempt, message) => {
  expect(attempt).toThrow(
    expect.objectContaining({ name: 'WhereamiError', message: expect.stringMatching(message) }),
  );
  expect(new Child().say()).toBe('child>base');
});

test('any sequence of changes and undos follows the model, and ends on the first descriptors', () => {
  const step = fc.record({
    action: fc.constantFrom('patch', 'patch', 'add', 'remove', 'undo', 'undo'),
    level: fc.nat(2),
    pick: fc.nat(),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 25 }), (steps) => {
      const root = { say: () => 'root', last() {} };
      const middle = Object.create(root);
      const holders = [root, middle, Object.create(middle)];
      const snapshot = () =>
        holders.map((holder) => Object.entries(Object.getOwnPropertyDescriptors(holder)));
      const first = snapshot();
      const changes = [];
      // What `say` gives at a level under its live changes; `undefined` where calling it fails.
      const model = (
        level,
        live = changes.filter((change) => change.level === level && !change.undone),
      ) => {
        const inherited = () => (level === 0 ? undefined : model(level - 1));
        const top = live.at(-1);
        if (!top) return level === 0 ? 'root' : inherited();
        if (top.action !== 'patch')
          return top.action === 'add' ? top.tag : top.wasOwn ? inherited() : undefined;
        const below = model(level, live.slice(0, -1));
        return below && `${top.tag}(${below})`;
      };
      steps.forEach(({ action, level, pick }, index) => {
        const [holder, tag] = [holders[level], `t${index}`];
        const chosen = changes[pick % changes.length];
        if (action === 'undo' && chosen) Object.assign(chosen, { undone: true }).undo.restore();
        if (action === 'add' || (action !== 'undo' && holder.say)) {
          const wasOwn = Object.hasOwn(holder, 'say');
          const undo =
            action === 'add'
              ? addMethod(holder, 'say', () => tag)
              : action === 'patch'
                ? patch(holder, 'say', tagged(tag))
                : removeMethod(holder, 'say');
          changes.push({ action, level, tag, undo, wasOwn });
        }
        holders.forEach((each, at) =>
          model(at)
            ? expect(each.say()).toBe(model(at))
            : expect(() => each.say()).toThrow(TypeError),
        );
      });
      changes.forEach(({ undo }) => undo.restore());
      expect(snapshot()).toEqual(first);
    }),
    { seed: 8, numRuns: 1000 },
  );
});
