import { createProbe } from './probes.ts';

const handler = (head, ending = '') =>
  `IMPORTS\n${ending}\nexport function ${head} {\nPROBE\nreturn new Response('ANSWER');\n}\n`;

const PLACES = {
  page: {
    url: '/',
    file: 'app/page.tsx',
    outer: 'Page',
    template: 'IMPORTS\nexport default function Page() {\nPROBE\nreturn <p>ANSWER</p>;\n}\n',
  },
  route: { url: '/node', file: 'app/node/route.ts', outer: 'GET', template: handler('GET()') },
  edge: {
    url: '/edge',
    file: 'app/edge/route.ts',
    outer: 'GET',
    template: handler('GET()', "export const runtime = 'edge';"),
  },
  middleware: {
    url: '/middle',
    file: 'middleware.ts',
    outer: 'middleware',
    template: handler('middleware()', "export const config = { matcher: '/middle' };"),
  },
  client: {
    url: '/client',
    file: 'app/client/page.tsx',
    outer: 'Client',
    template:
      "'use client';\nIMPORTS\nexport default function Client() {\nPROBE\n(globalThis as any).clientStack = Error().stack;\nreturn <p>ANSWER</p>;\n}\n",
  },
};

/** A probe for each kind of place in a Next.js app. Another `seed` gives other lines and labels. */
export const nextProbes = (seed) =>
  Object.fromEntries(
    Object.entries(PLACES).map(([name, place], index) => [
      name,
      { url: place.url, ...createProbe({ ...place, printer: '@/lib/log', seed: seed + index }) },
    ]),
  );
