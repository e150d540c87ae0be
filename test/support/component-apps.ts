// The checks that Nuxt, SvelteKit and Astro share. An app is described by its places: files that are
// generated, and whose calls state what must be printed for them.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installApp, launchBrowser, openPage } from './frameworks.ts';
import { lineOf } from './project.ts';
import { checkOutput, selfCheckCode, withLineNumbers } from './self-check.ts';

export const IMPORT = "import { debug, traced, WHERE } from 'whereami-ts';";

/** A module of the project that makes a printer of its own. */
export const PRINTER =
  "import { createDebug } from 'whereami-ts';\nexport const log = createDebug();\n";

// Each kind of place takes `wrap`, which puts its code in a file, and gives a function of the
// version. An edit makes version 1, which has other calls on other lines.

/** A self-checking program, in the function `outer`. */
export const selfChecking = (wrap, outer) => (version, file) => {
  const { code, count } = selfCheckCode(file.length + version, { lines: 8, outer });
  return { text: withLineNumbers(wrap('\n'.repeat(version) + code)), count };
};

/**
 * Self-checking calls that are written out. Each `debug(m1)` or `log(m1)` in the file gets a variable
 * that spells its place. It is at the top level unless `functions` names another place for it.
 */
export const writtenOut =
  (wrap, functions = {}) =>
  (version) => {
    const names = [...wrap('').matchAll(/\((m\d+)\)/g)].map(([, name]) => name);
    const textWith = (lineOfName) => {
      const values = names.map(
        (name) =>
          `${name} = String('${name}|${lineOfName(name)}|${functions[name] ?? '<module>'}')`,
      );
      return wrap(`${'\n'.repeat(version)}const ${values.join(', ')};`);
    };
    return { text: textWith((name) => lineOf(textWith(String), `(${name})`)), count: names.length };
  };

/** `traced`, `WHERE` and `debug.locals`, in the function `outer`. */
export const probing =
  (wrap, outer = '<module>') =>
  (version, file) => {
    const text =
      wrap(`${'\n'.repeat(version)}const price = traced((cents: number, count: number) => cents * count);
const total = price(Number('${file.length}'), 3);
function report(amount: number) {
  const doubled = amount * 2;
  debug.locals(); // in report
  console.log('place', WHERE());
  return [amount, doubled].join(doubled);
}
[total].forEach(report);
debug.locals(); // outside
console.log('done', total, typeof price, typeof report);`);
    const at = (marker) => `${file}:${lineOf(text, marker)}`;
    const total = file.length * 3;
    const anywhere = [
      `price(cents = ${file.length}, count = 3)`,
      `place ${at('WHERE()')} report()`,
    ];
    const onServer = [
      `price(cents = ${file.length}, count = 3) at ${at('= price(')}`,
      `${at('// in report')} / function report / amount = ${total} / doubled = ${total * 2}\n`,
      new RegExp(
        `${at('// outside').replace(/\W/g, '\\$&')} / function ${outer} / price = .* / total = ${total} / report = [^/\n]*\n`,
      ),
    ];
    return { text, anywhere, onServer };
  };

/** What is wrong with, or missing from, the output of some places. */
function faultsIn(output, places, isServer) {
  const reports = output.split(/(?=debug info at )/);
  const faults = [];
  for (const { file, count, anywhere = [], onServer = [] } of places) {
    for (const part of isServer ? [...anywhere, ...onServer] : anywhere) {
      if (!(part.test?.(output) ?? output.includes(part))) faults.push(`${file} lacks ${part}`);
    }
    if (count === undefined) continue;
    // A page may be rendered twice, so a call is known by its first value.
    const own = reports.filter((report) => report.startsWith(`debug info at ${file}:`));
    const distinct = new Map(own.map((report) => [/'[^']+\|\d+\|.*?'/.exec(report)?.[0], report]));
    const { right } = checkOutput([...distinct.values()].join(''), file);
    if (right !== count) faults.push(`${file} has ${right} right calls of ${count}`);
  }
  for (const report of reports) {
    const file = places.find((place) => report.startsWith(`debug info at ${place.file}:`))?.file;
    const { wrong, unknown } = checkOutput(report, file);
    faults.push(
      ...wrong.map((text) => `wrong: ${text}`),
      ...unknown.map((text) => `unknown: ${text}`),
    );
  }
  return faults;
}

/**
 * `server`, `both` and `browser` give the places by where they run, and `files` the other files.
 * `paths` are the pages and routes that run them all; the first is opened in the browser. `dev`,
 * `build` and `start` give commands. `PLUGIN` in their environment turns the plugin on.
 */
export function testApp(
  name,
  { files, server, both = {}, browser = {}, paths, dev, build, start },
) {
  let app, chromium;
  beforeAll(async () => {
    app = installApp(name);
    app.write(files);
    chromium = await launchBrowser();
  }, 600_000);
  afterAll(() => chromium?.close());

  function write(version) {
    const [onServer, onBoth, inBrowser] = [server, both, browser].map((group) =>
      Object.entries(group).map(([file, place]) => ({ file, ...place(version, file) })),
    );
    for (const { file, text } of [...onServer, ...onBoth, ...inBrowser])
      app.write({ [file]: text });
    return { onServer: [...onServer, ...onBoth], inBrowser: [...onBoth, ...inBrowser] };
  }

  async function serve(command, env) {
    const running = await app.serve((port) => command(app, port), env);
    onTestFinished(running.stop);
    return running;
  }

  /** Loads the app until it is right, since a dev server takes a while to start or see an edit. */
  async function expectRight(running, places, { PLUGIN }) {
    await untilNoFaults(async () => {
      running.clear();
      for (const path of paths) await (await fetch(running.url + path)).text();
      return [() => faultsIn(running.output(), places.onServer, true), running.output];
    });
    if (!PLUGIN) return;
    const { page, output, clear } = await openPage(chromium, 'about:blank');
    await untilNoFaults(async () => {
      clear();
      await page.goto(running.url + paths[0]);
      return [() => faultsIn(output(), places.inBrowser, false), output];
    });
    await page.close();
  }

  describe.each([
    ['without', {}],
    ['with', { PLUGIN: 'label' }],
  ])('%s the plugin', (_, env) => {
    test('in dev, and after an edit', { timeout: 400_000 }, async () => {
      const places = write(0);
      const running = await serve(dev, env);
      await expectRight(running, places, env);
      await expectRight(running, write(1), env);
    });

    test('in a production build', { timeout: 400_000 }, async () => {
      const places = write(0);
      app.run(build(app), env);
      await expectRight(await serve(start, env), places, env);
    });
  });

  test('a stripped build runs, and prints nothing', { timeout: 400_000 }, async () => {
    write(0);
    app.run(build(app), { PLUGIN: 'strip' });
    const running = await serve(start);
    const { output } = await openPage(chromium, running.url + paths[0]);
    for (const printed of [running.output, output]) {
      await expect.poll(printed, { timeout: 30_000 }).toContain('done');
      expect(printed()).not.toMatch(/debug info|price\(|Error/);
    }
  });
}

/** `load` gives a function that lists the faults so far, and one that gives the output so far. */
async function untilNoFaults(load, wait = 2000, deadline = Date.now() + 150_000) {
  const [faults, output] = await load();
  const isRight = await expect
    .poll(faults, { timeout: wait, interval: 200 })
    .toEqual([])
    .then(
      () => true,
      () => false,
    );
  if (isRight) return;
  if (Date.now() < deadline) return untilNoFaults(load, Math.min(wait + 2000, 10_000), deadline);
  expect(faults(), output()).toEqual([]);
}
