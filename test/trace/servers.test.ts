import { once } from 'node:events';
import { get } from 'node:http';
import express from 'express';
import fastify from 'fastify';
import { beforeEach, expect, test } from 'vitest';
import { configure, traced } from 'whereami-ts';

let lines;
beforeEach(() => {
  lines = [];
  const output = (text) => lines.push(text.replace(/ at \S+$| \([\d.]+ ms\)$/, ''));
  configure({ output, redact: undefined });
});

test("Express's request and response, and a client's, are summed up at any depth", async () => {
  class Context {
    constructor(request) {
      this.request = request;
    }
  }
  const use = traced((...values) => values.length, { result: false });
  const handle = traced((request, response) => {
    use(new Context(request), new Map([['socket', request.socket]]));
    return response.status(201).end();
  });
  const server = express().get('/cart', handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const sent = get(`http://127.0.0.1:${server.address().port}/cart?token=secret`, { agent: false });
  const [received] = await once(sent, 'response');
  use(sent, received.resume());
  server.close();
  expect(lines).toEqual([
    '→ handle(request = IncomingMessage GET /cart?…, response = ServerResponse 200, <arg 3> = [Function: next])',
    "  → use(...values = [ Context { request: IncomingMessage GET /cart?… }, Map(1) { 'socket' => Socket } ])",
    '  ← use',
    '← handle = ServerResponse 201',
    '→ use(...values = [ ClientRequest GET /cart?…, IncomingMessage 201 ])',
    '← use',
  ]);
});

test("Fastify's request and reply are summed up, without what redact hides", async () => {
  const handle = traced(async (request, reply) => ({ session: request, reply }));
  const app = fastify().get(
    '/cart',
    async (request, reply) => (await handle(request, reply), 'ok'),
  );
  const address = await app.listen({ port: 0, host: '127.0.0.1' });
  for (const redact of [undefined, ['url', 'session']]) {
    configure({ redact });
    await (await fetch(`${address}/cart?token=secret`)).text();
  }
  await app.close();
  expect(lines).toEqual([
    '→ handle(request = FastifyRequest GET /cart?…, reply = FastifyReply 200)',
    '← handle = { session: FastifyRequest GET /cart?…, reply: FastifyReply 200 }',
    '→ handle(request = FastifyRequest GET [redacted], reply = FastifyReply 200)',
    '← handle = { session: [redacted], reply: FastifyReply 200 }',
  ]);
});
