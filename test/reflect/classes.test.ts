import { inherits, inspect } from 'node:util';
import { expect, test } from 'vitest';
import { ancestors, classTree, members, subclasses, wraps } from 'whereami-ts';

class Animal {
  static count = 0;
  legs = 4;
  speak() {}
  get age() {
    throw new Error('ran');
  }
}
class Dog extends Animal {
  static make() {}
  speak() {}
}
class Cat extends Animal {}
class Puppy extends Dog {}
function Fish() {}
inherits(Fish, Animal);
const WrappedCat = wraps(function () {}, Cat);

test('members name their owners, and run no getter', () => {
  const dog = new Dog();
  const inherited = [
    { name: 'speak', kind: 'method', owner: Dog },
    { name: 'age', kind: 'getter', owner: Animal },
  ];
  expect(members(dog).slice(1)).toEqual(inherited);
  expect(members(dog)[0].owner).toBe(dog);
  expect(members(Dog)).toEqual([
    ...inherited,
    { name: 'make', kind: 'static method', owner: Dog },
    { name: 'count', kind: 'static field', owner: Animal },
  ]);
  expect(members({ constructor: 1 }).map(({ name }) => name)).toEqual(['constructor']);
});

test('ancestors and subclasses follow the prototypes', () => {
  expect(ancestors(Puppy)).toEqual([Puppy, Dog, Animal]);
  expect(ancestors(Fish)).toEqual([Fish, Animal]);
  expect(subclasses(Animal)).toEqual([Cat, Dog, Fish]);
  expect(subclasses(WrappedCat)).toEqual([]);
});

test('a constructor property that lies is not believed', () => {
  function Old() {}
  Old.prototype = { constructor: Dog, run() {} };
  function Newer() {}
  Newer.prototype = Object.create(Old.prototype);
  expect(ancestors(Newer)).toEqual([Newer, Old]);
  expect(members(new Newer())).toEqual([{ name: 'run', kind: 'method', owner: Old }]);
});

test('a class tree is data, and prints as a tree', () => {
  const drawn = 'Animal\n├─ Cat\n├─ Dog\n│  └─ Puppy\n└─ Fish';
  expect([String(classTree(Animal)), inspect(classTree(Animal))]).toEqual([drawn, drawn]);
  expect(classTree(Dog)).toEqual({ class: Dog, children: [{ class: Puppy, children: [] }] });
});

test.each([ancestors, subclasses, classTree, members])(
  '$name refuses what is no class',
  (helper) => {
    expect(() => helper(5)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  },
);
