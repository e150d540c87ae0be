// A secret under a hidden name, in every kind of container and through every output of one process.
// test/matrix/redaction.test.ts sends the same values through files, builds and threads.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { inspect } from 'node:util';
import axios from 'axios';
import express from 'express';
import { afterEach, expect, test } from 'vitest';
import * as onNode from 'whereami-ts';
import * as inBrowser from 'whereami-ts/browser';
import { recipes } from '../support/secret-recipes.ts';
import { LEAK, plant, REDACT, SECRET, SHOWN } from '../support/secrets.js';

const { configure, createDebug } = onNode;
const options = { redact: REDACT, depth: 12 };
afterEach(() => configure({ redact: undefined, depth: undefined, output: undefined }));

test('each recipe leaks without redact, unless nothing prints its content', () => {
  const print = createDebug({ depth: 12 });
  const silent = recipes(0).filter((recipe) => !LEAK.test(print.format(plant(recipe))));
  expect(silent.map(({ holder }) => holder)).toEqual(['revoked proxy', 'weak holders']);
});

test.each(['block', 'line', 'json'])('the %s layout shows all but the secret', (layout) => {
  const print = createDebug({ ...options, layout });
  for (const recipe of recipes(6)) {
    const value = plant(recipe);
    const text = print.format(value);
    expect(text, inspect(recipe)).not.toMatch(LEAK);
    expect(text, inspect(recipe)).toContain(SHOWN);
  }
});

test.each([0, 1, 2, Infinity])('it stays hidden at depth %d', (depth) => {
  const print = createDebug({ ...options, depth });
  for (const recipe of recipes(2)) {
    expect(print.format(plant(recipe)), inspect(recipe)).not.toMatch(LEAK);
  }
});

test.each([
  ['Node', onNode],
  ['a browser', inBrowser],
])('on %s, debug and traced never give it', async (_name, { debug, traced }) => {
  let text;
  configure({ ...options, output: (line) => (text += `${line}\n`) });
  const pass = traced((value) => value);
  const passWhole = traced((value) => value, { full: true });
  const later = traced(async (value) => ({ value }), { full: true });
  const produce = traced(
    function* (value) {
      yield value;
    },
    { full: true },
  );
  const fail = traced(
    (value) => {
      throw value;
    },
    { full: true },
  );
  for (const recipe of recipes(2)) {
    const value = [plant(recipe)];
    text = '';
    debug(value);
    pass(value);
    passWhole(value);
    await later(value);
    Array.from(produce(value));
    expect(() => fail(value)).toThrow();
    expect(text, inspect(recipe)).not.toMatch(LEAK);
    expect(text.match(/→/g)).toHaveLength(5);
  }
});

test('a browser shows the other names of what it can read', () => {
  const print = inBrowser.createDebug(options);
  const readable =
    /^(object|instance|error|map|proxy|flat list|pairs|records|header text|query|json|Headers|URL|URLSearchParams|FormData)$/;
  for (const recipe of recipes(0).filter(({ holder }) => readable.test(holder))) {
    expect(print.format(plant(recipe)), recipe.holder).toContain(SHOWN);
  }
});

test('real requests, responses and errors hold it nowhere', async () => {
  const texts = [];
  const look = (...values) => {
    for (const value of values) {
      expect(inspect(value, { depth: 4 })).toMatch(LEAK);
      // One property at a time, so that the cut of a long text hides nothing from the test.
      const parts = [value, ...Reflect.ownKeys(value).map((key) => ({ [key]: value[key] }))];
      const print = createDebug({ redact: REDACT, depth: 4, layout: 'line' });
      const lines = parts.map((part) => print.format(part));
      configure({ redact: REDACT, output: (text) => lines.push(text) });
      onNode.traced((subject) => subject)(value);
      texts.push(lines.join('\n'));
    }
  };
  const received = [];
  const app = express().use(express.json(), (req, res) => {
    received.push(req, res);
    res.status(401).set('x-token', SECRET).set('x-other', SHOWN).end();
  });
  const server = createServer(app).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const url = `http://127.0.0.1:${server.address().port}/cart?token=${SECRET}`;
    const headers = { Authorization: `Bearer ${SECRET}`, 'x-other': SHOWN };
    const pending = request(url, { headers, agent: false }).end();
    look(pending);
    const [response] = await once(pending, 'response');
    look(pending, response.resume());
    const body = { password: SECRET };
    const error = await axios.post(url, body, { headers, proxy: false }).catch((thrown) => thrown);
    look(error, error.response, error.request, ...received);
  } finally {
    server.close();
    server.closeAllConnections();
  }
  for (const text of texts) {
    expect(text.match(new RegExp(`.{0,200}(${LEAK.source})`))?.[0]).toBeUndefined();
    expect(text).toContain(SHOWN);
  }
});

test.each([
  ['a form in JSON', (secret) => JSON.stringify({ body: `password=${secret}` })],
  ['JSON in JSON', (secret) => JSON.stringify({ body: JSON.stringify({ password: secret }) })],
  [
    'a key that is a URL',
    (secret) => ({ [`pg://u:${secret}@h/d`]: 1, [`/x?password=${secret}`]: 2 }),
  ],
  ['an encoded URL', (secret) => new URL(`http://a.test/?next=%2Fx%3Fpassword%3D${secret}`)],
  ['flags', (secret) => [`--password=${secret}`, '--password', secret]],
  ['indented YAML', (secret) => `db:\n  password: ${secret}`],
])('a secret in %s is hidden', (_name, make) => {
  const value = make('hunter2');
  for (const api of [onNode, inBrowser]) {
    expect(api.createDebug().format([value])).toContain('hunter2');
    expect(api.createDebug({ redact: ['password'] }).format([value])).not.toContain('hunter2');
  }
});

test("a request's auth is hidden as a password, and a name without a value is not marked", () => {
  const value = { auth: 'ann:hunter2', label: 'password:' };
  expect(createDebug({ redact: ['password'] }).format(value)).toContain(
    "{ auth: [redacted], label: 'password:' }",
  );
});
