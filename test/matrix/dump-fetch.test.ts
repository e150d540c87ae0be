import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { symbolicate } from 'whereami-ts/dump';
import { ADD, shop, WEIGH } from '../support/shop.ts';

const place = shop();

async function serve(special = {}) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    if (special[request.url]) special[request.url](response);
    else response.end(place.read(`dist/${request.url.replace(/.*\/|\?.*/g, '')}`));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, asked };
}

const redirect = (location) => (response) => response.writeHead(302, { location }).end();
const framesOf = async (urls, options) =>
  (await symbolicate(urls.map((url) => `at n (${url}:${place.at[0]})`).join('\n'), options))[0]
    .frames;

test('nothing is fetched unless it is allowed, and then only from that origin, once', async () => {
  const [allowed, other] = [await serve({ '/old.js': redirect('/assets/app.js') }), await serve()];
  const urls = [`${allowed.origin}/old.js`, `${allowed.origin}/old.js`, `${other.origin}/app.js`];
  expect((await framesOf(urls)).map(({ original }) => original)).toEqual([null, null, null]);
  expect(allowed.asked).toEqual([]);
  expect(await framesOf(urls, { fetch: allowed.origin })).toMatchObject([
    { original: { ...WEIGH, file: `${allowed.origin}/src/parcel.ts` } },
    { original: WEIGH },
    { original: null },
  ]);
  expect([allowed.asked, other.asked]).toEqual([
    ['/old.js', '/assets/app.js', '/assets/app.js.map'],
    [],
  ]);
});

test('a map is not forgotten after many other scripts', async () => {
  const { origin } = await serve();
  const others = Array.from({ length: 2100 }, (_, index) => `/elsewhere/${index}.js`);
  const lines = [`${origin}/app.js`, ...others].map((url) => `at ${url}:${place.at[0]}`);
  const [trace] = await symbolicate([...lines, `at ${origin}/app.js:${place.at[1]}`].join('\n'), {
    fetch: origin,
  });
  expect(trace.frames.at(-1).original).toMatchObject(ADD);
});

test('a redirect or a link that leaves the origin is not followed; size and time are limited', async () => {
  const other = await serve();
  const { origin } = await serve({
    '/moved.js': redirect(`${other.origin}/app.js`),
    '/linked.js': (response) =>
      response.end(`f()\n//# sourceMappingURL=${other.origin}/app.js.map`),
    '/loop.js': redirect('/loop.js'),
    '/huge.js': (response) => response.end(Buffer.alloc(65 * 1024 * 1024)),
    '/slow.js': (response) => response.write('f'),
  });
  const frames = await framesOf(
    ['moved', 'linked', 'loop', 'huge', 'slow'].map((name) => `${origin}/${name}.js`),
    { fetch: origin },
  );
  expect(frames.map(({ reason }) => reason)).toEqual(
    [/outside/, /outside/, /redirects/, /larger than/, /timeout/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
  expect(other.asked).toEqual([]);
});
