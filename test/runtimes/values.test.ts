// Printing reads promises, proxies and iterators through each runtime's own `util.inspect`.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { recipes } from '../support/secret-recipes.ts';
import { LEAK, SHOWN } from '../support/secrets.js';
import { bun, deno, nodes } from './binaries.ts';

const NODES = [['Node 20', process.execPath], ...nodes];

/** The texts that `code` passes to `show`. */
function shown(command, code) {
  const place = project({
    'secrets.mjs': readFileSync('test/support/secrets.js'),
    'main.mjs': `import { createDebug, traced } from 'whereami-ts';
      import * as secrets from './secrets.mjs';
      const texts = [];
      const show = (value, options) =>
        texts.push(JSON.parse(createDebug({ ...options, layout: 'json' }).format(value)).values[0].value);
      ${code}
      (await import('node:fs')).writeFileSync('texts.json', JSON.stringify(texts));`,
  });
  place.run([command, 'main.mjs']);
  return JSON.parse(place.read('texts.json'));
}

describe.each([...NODES, ['Bun', bun], ['Deno', deno]])('%s', (name, command) => {
  test('hides a secret in every container', () => {
    const all = recipes(2);
    const texts = shown(
      command,
      `for (const recipe of ${JSON.stringify(all)}) show(secrets.plant(recipe), { redact: secrets.REDACT, depth: 12 });`,
    );
    expect(all.filter((_, index) => LEAK.test(texts[index]))).toEqual([]);
    // Deno's promises, proxies and iterators are hidden whole.
    const checked = all.map((recipe, index) => [recipe, texts[index]]);
    if (name !== 'Deno') expect(checked.filter(([, text]) => !text.includes(SHOWN))).toEqual([]);
  });

  test('shows no async context inside a traced call', () => {
    const code = `traced(() => {
      show(Promise.resolve(1));
      show([Promise.resolve({ a: Promise.resolve(2) })], { depth: 5 });
      show([setTimeout(() => {}), setImmediate(() => {}), new WritableStream().getWriter()], { depth: 5 });
    })();`;
    const [one, nested, resources] = shown(command, code);
    expect([one, nested]).toEqual(['Promise { 1 }', '[ Promise { { a: Promise { 2 } } } ]']);
    expect(resources).not.toMatch(/async_id_symbol|kResourceStore|ContextFrame/);
  });
});

test.each(NODES)('%s prints a module, and runs no trap behind a proxy', (_name, command) => {
  const code = `show(await import('data:text/javascript,export const a = 1'));
    const traps = new Proxy({}, { get: () => () => process.exit(3) });
    const proxy = new Proxy(new Proxy({ a: 1 }, traps), {});
    show([proxy, new Set([proxy, 2]).values()], { depth: 5 });`;
  expect(shown(command, code).map((text) => text.replace(/Proxy\((.*?)\)/g, '$1'))).toEqual([
    '[Module: null prototype] { a: 1 }',
    '[ { a: 1 }, [Set Iterator] { { a: 1 }, 2 } ]',
  ]);
});

test('Node 26 shows its own Temporal values', () => {
  const code =
    "show([Temporal.PlainDate.from('2020-01-02'), Temporal.Instant.fromEpochMilliseconds(0)]);";
  expect(shown(nodes.at(-1)[1], code)).toEqual([
    '[ Temporal.PlainDate 2020-01-02, Temporal.Instant 1970-01-01T00:00:00Z ]',
  ]);
});
