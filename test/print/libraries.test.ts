// Real objects, compared with what `util.inspect`, and so `console.log`, shows of them.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import axios, { AxiosHeaders } from 'axios';
import Decimal from 'decimal.js';
import express from 'express';
import { createDraft, current, enableMapSet, finishDraft } from 'immer';
import { JSDOM } from 'jsdom';
import mongoose from 'mongoose';
import { Temporal } from 'temporal-polyfill/implementation';
import { describe, expect, test } from 'vitest';
import { effect, reactive, readonly, ref } from 'vue';
import { inspectValue } from '../../src/print/inspect.ts';

const require = createRequire(import.meta.url);
const show = (value, options) => inspectValue(value, { redact: [], ...options }, false);
const line = (value, options) => inspectValue(value, { redact: [], ...options }, true);
const wordsOf = (text) => new Set(text.match(/\w+/g));

/** The words that `util.inspect` prints and the package does not, bar the keys of the async context. */
function missingWords(value, options) {
  const shown = wordsOf(show(value, options));
  const expected = inspect(value).replace(/\[?Symbol\(\w*(async_id|Store|Frame)\w*\).*/g, '');
  return [...wordsOf(expected)].filter((word) => !shown.has(word));
}

describe('the same text as util.inspect', () => {
  const User = mongoose.model('User', new mongoose.Schema({ name: String, tags: [String] }));
  const { document } = new JSDOM('<p id="a">text</p>').window;
  class Base {}
  const cyclic = new Map();
  cyclic.set('self', [cyclic]);
  const withKey = (value) => Object.assign(value, { key: 1 });

  test.each(
    Object.entries({
      'a Mongoose document': new User({ name: 'ann', tags: ['a'] }),
      Decimal: new Decimal('1.50'),
      "Vue's reactive": [reactive({ a: { b: 1 } }), reactive(new Map([[1, 2]])), ref({ a: 1 })],
      "fetch's classes": [
        new Headers({ a: '1' }),
        new Request('http://localhost/'),
        new Response(),
      ],
      'a URL and a form': [new URL('http://localhost/?a=1'), new FormData(), new Blob(['a'])],
      'jsdom nodes': [document.querySelector('p'), document.body.childNodes, document.body.dataset],
      functions: [class A extends Base {}, class {}, async function* g() {}, withKey(() => {})],
      'built-ins with keys': [new Date(0), /a/giu, Object('ab'), Object(1n), new WeakSet()].map(
        withKey,
      ),
      bytes: [Buffer.from('ab'), new ArrayBuffer(2), new DataView(new ArrayBuffer(2), 1)],
      'long lists': [
        withKey(Array(2000).fill('a')),
        new Int16Array(2000),
        new Set(Array(150).keys()),
      ],
      iterators: [new Map([['a\n', -0]]).entries(), new Set([1n, 'b']).values(), cyclic.keys()],
      'a cycle': cyclic,
      prototypes: [Base.prototype, Object.create(null)],
      'what is past the depth': {
        a: { b: [{}, [], [1], new Map([[1, 2]]), new Base(), () => {}] },
      },
      errors: [withKey(new RangeError('a', { cause: 1 })), new DOMException('b', 'AbortError')],
    }),
  )('%s', (_name, value) => {
    // The symbol rules out the quick way, on which `util.inspect` gets the value itself.
    const tagged = Object.assign(Array.isArray(value) ? [...value] : [value], { [Symbol()]: 1 });
    expect(show(value)).toBe(inspect(value));
    expect(show(tagged)).toBe(inspect(tagged));
  });
});

test('Express and axios lose no word, also while redacting', async () => {
  const values = [new AxiosHeaders({ a: '1' })];
  const app = express().use((req, res) => {
    values.push(req, res);
    res.status(req.path === '/' ? 200 : 404).json({ ok: true });
  });
  const server = createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = axios.create({
    baseURL: `http://127.0.0.1:${server.address().port}`,
    proxy: false,
  });
  values.push(await client.get('/'), await client.get('/missing').catch((error) => error));
  server.close();
  server.closeAllConnections();
  expect(show(values[0])).toBe(inspect(values[0]));
  for (const value of values) {
    // One property at a time, since the whole is longer than one value's text may be.
    for (const [key, item] of Object.entries(value)) {
      expect(missingWords({ item }), key).toEqual([]);
      expect(missingWords({ item }, { redact: ['unused'] }), key).toEqual([]);
    }
  }
});

describe.each([
  ['development', { createDraft, current, enableMapSet, finishDraft }],
  ['production', require('../../node_modules/immer/dist/cjs/immer.cjs.production.js')],
])("Immer's %s build", (_name, immer) => {
  immer.enableMapSet();
  const create = () => ({
    user: { name: 'ann' },
    list: [{ id: 1 }],
    map: new Map([['k', { n: 1 }]]),
    set: new Set([1]),
  });

  test('a draft shows its current values', () => {
    const draft = immer.createDraft(create());
    draft.user.name = 'bob';
    draft.list.push({ id: 2 });
    draft.map.get('k').n = 2;
    draft.set.add(2);
    const now = immer.current(draft);
    expect(show(draft)).toBe(inspect(now));
    for (const key of Object.keys(now)) expect(show(draft[key])).toBe(inspect(now[key]));
    expect(line(draft.user, { redact: ['name'] })).toBe('{ name: [redacted] }');
  });

  test('a draft stays unmodified', () => {
    const base = create();
    const draft = immer.createDraft(base);
    expect(show(draft)).toBe(inspect(base));
    for (const key of Object.keys(base)) expect(show(draft[key])).toBe(inspect(base[key]));
    expect(immer.finishDraft(draft)).toBe(base);
    expect(show(draft)).toBe('<Revoked Proxy>');
  });
});

describe.each([
  ['development', require('mobx')],
  ['production', require('mobx/dist/mobx.cjs.production.min.js')],
])("MobX's %s build", (build, mobx) => {
  mobx.configure({ isolateGlobalState: build === 'production' });
  const { observable, makeAutoObservable } = mobx;
  class Cart {
    items = [{ id: 1 }];
    constructor() {
      makeAutoObservable(this);
    }
    get total() {
      throw new Error('ran');
    }
  }

  test.each([
    [observable({ a: 1, b: { c: [2] } }), '{ a: 1, b: { c: [ 2 ] } }'],
    [new Cart(), 'Cart { items: [ { id: 1 } ] }'],
    [observable([1, { a: 2 }]), '[ 1, { a: 2 } ]'],
    [observable.map({ a: { b: 1 } }), "ObservableMap(1) { 'a' => { b: 1 } }"],
    [observable.set([1]), 'ObservableSet(1) { 1 }'],
    [observable.box({ a: 1 }), 'ObservableValue { value: { a: 1 } }'],
  ])('shows an observable, and tracks nothing: %#', (value, expected) => {
    let text;
    const stop = mobx.autorun(() => (text = line(value)));
    expect(text).toBe(expected);
    expect(mobx.getDependencyTree(stop).dependencies).toBeUndefined();
    stop();
  });

  test('hides its keys', () => {
    const value = [observable({ pin: 1 }), observable.map({ pin: 1 })];
    expect(line(value, { redact: ['pin'] })).toBe(
      "[ { pin: [redacted] }, ObservableMap(1) { 'pin' => [redacted] } ]",
    );
  });
});

test('a Vue effect that prints depends on nothing', () => {
  const state = reactive({ a: { b: 1 }, list: [1], map: new Map([[1, 2]]), count: ref(1) });
  const values = [state, readonly(state), state.list, state.map, ref(1)];
  const print = (redact) => show(values, { redact });
  expect(effect(() => [print([]), print(['b'])]).effect.deps).toBeUndefined();
  expect(effect(() => state.a).effect.deps).toBeDefined();
});

test('a Temporal polyfill shows its values, without the methods of a subclass', () => {
  class Birthday extends Temporal.PlainDate {
    toString() {
      throw new Error('ran');
    }
  }
  expect(line([new Birthday(2020, 1, 2), Temporal.Duration.from({ hours: 1 })])).toBe(
    '[ Temporal.PlainDate 2020-01-02, Temporal.Duration PT1H ]',
  );
});

describe("an error's causes and members", () => {
  const chain = (length) =>
    Array.from({ length }).reduce((cause) => new Error('outer', { cause }), new Error('refused'));
  const suppressing = Object.defineProperties(new Error('both'), {
    error: { value: new Error('first') },
    suppressed: { value: chain(3) },
  });

  test.each([0, 2, Infinity])('reach their messages at depth %d', (depth) => {
    const members = Array.from(
      { length: 60 },
      (_, index) => new Error(index < 59 ? 'a' : 'refused'),
    );
    for (const error of [
      new TypeError('fetch failed', { cause: new AggregateError([new Error('refused')]) }),
      new Error('a', { cause: new Error('b', { cause: { message: 'refused' } }) }),
      new AggregateError(members),
      chain(40),
      suppressing,
    ]) {
      expect(show(error, { depth })).toContain('refused');
    }
  });

  test('are bounded', ({ onTestFinished }) => {
    // The runner maps each frame of each stack, which is slow.
    const { stackTraceLimit } = Error;
    onTestFinished(() => void (Error.stackTraceLimit = stackTraceLimit));
    Error.stackTraceLimit = 0;
    const cyclic = new Error('a');
    cyclic.cause = new AggregateError([cyclic]);
    expect(show(cyclic, { depth: 0 })).toContain('[Circular *1]');
    const long = chain(5000);
    for (const depth of [2, Infinity])
      expect(line(long, { depth })).toContain('[cause]: [Error] }');
    const doubled = Array.from({ length: 60 }).reduce(
      (inner) => new AggregateError([inner, inner]),
      1,
    );
    expect(show(doubled)).toMatch(/^\[AggregateError/);
  });
});

test('the async context of a promise or a timer never shows', () => {
  new AsyncLocalStorage().run({ state: 'of the tracer' }, () => {
    const failed = Promise.reject('no');
    failed.catch(() => {});
    const promises = [Promise.resolve({ a: Promise.resolve(1) }), failed, new Promise(() => {})];
    expect(line(promises, { depth: 5 })).toBe(
      "[ Promise { { a: Promise { 1 } } }, Promise { <rejected> 'no' }, Promise { <pending> } ]",
    );
    const timer = setTimeout(() => {});
    expect(show(timer)).toMatch(/_idleTimeout: 1/);
    expect(show(timer)).not.toMatch(/tracer|kResourceStore|kAsyncContextFrame/);
    clearTimeout(timer);
  });
});
