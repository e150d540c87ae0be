import { expect, test } from 'vitest';
import { functionNameAt } from '../../src/syntax/function-name.ts';
import { parse } from '../../src/syntax/parse.ts';

test.each([
  ['const a = function b() { HERE }', 'b'],
  ['export default function () { HERE }', 'default'],
  ['export default { run() { HERE } }', 'default.run'],
  ['const Cart = class { add() { HERE } }', 'Cart.add'],
  ['use(class { add() { HERE } })', '<anonymous>.add'],
  ['use({ get() { HERE } })', 'get'],
  ['Cart.prototype.add = function () { HERE }', 'Cart.add'],
  ['Cart.prototype = { add() { HERE } }', 'Cart.add'],
  ['module.exports.ship = () => HERE', 'ship'],
  ['module.exports = { ship() { HERE } }', 'ship'],
  ['class Cart { constructor() { this.pay = () => HERE } }', 'Cart.pay'],
  ["const api = { 'get all': () => HERE }", "api['get all']"],
  ['function f(done = () => HERE) {}', 'done'],
  ['function f() { use(() => use(() => HERE)) }', 'f.<anonymous>'],
  ['function f() { class A { @use(HERE) m() {} } }', 'f'],
  ['class A { [HERE]() {} }', '<module>'],
  ['class A { m(@use(HERE) p) {} }', '<module>'],
  ['const result = (() => HERE)()', '<anonymous>'],
  ['function __proto__() { HERE }', '__proto__'],
])('%s is %s', (text, name) => {
  expect(functionNameAt(parse({ file: 'a.ts', text }), text.indexOf('HERE'))).toBe(name);
});
