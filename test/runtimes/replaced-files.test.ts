// A file's time stamp is not proof of what is running.
import { describe, expect, test } from 'vitest';
import { printed, project, tool } from '../support/project.ts';
import { bun, deno, nodes } from './binaries.ts';

const [, node24] = nodes[1];
const program = (name, before) =>
  `import { debug } from 'whereami-ts';\nimport fs from 'node:fs';\nconst ${name}: number = 1;\n${before}\ndebug(${name});\n`;
const LABELLED = (file) => [`debug info at ${file}:5 / function <module> / apples = 1`];

describe.each([
  ['Node 24', [node24], true],
  ['tsx', tool('tsx'), true],
  ['Bun', [bun], false],
  ['Deno', deno, false],
])('%s', (_name, runner, readsRunningText) => {
  test.each([
    ['the main file', 'app/a.mts', ''],
    [
      'the main file, with a file written there since',
      'app/a.mts',
      "fs.writeFileSync('app/pid', '');",
    ],
    ['an imported file', 'main.mts', ''],
  ])('a swapped folder of %s gives no label from the new one', (_which, main, after) => {
    const swap = `fs.renameSync('app', 'old'); fs.renameSync('next', 'app'); ${after}`;
    const place = project({
      'main.mts': "import './app/a.mts';",
      'app/a.mts': program('apples', swap),
      'next/a.mts': program('melons', swap),
    });
    expect(printed(place, [runner, main])).toEqual([
      expect.stringMatching(/<arg 1> = 1 .*has changed/),
    ]);
  });

  test('a new hard link keeps the labels', () => {
    const place = project({ 'a.mts': program('apples', "fs.linkSync('a.mts', 'copy.mts');") });
    expect(printed(place, [runner, 'a.mts'])).toEqual(LABELLED('a.mts'));
  });

  test('a touch keeps the labels, outside Node if a call has read the file before', () => {
    const touch = "fs.utimesSync('a.mts', new Date(), new Date(Date.now() + 500));";
    const place = project({
      'a.mts': program('apples', readsRunningText ? touch : `debug.format(); ${touch}`),
    });
    expect(printed(place, [runner, 'a.mts'])).toEqual(LABELLED('a.mts'));
  });
});

describe.each(nodes)('%s', (_name, node) => {
  test('a loader that rewrites a file at the same length gives no label', () => {
    const place = project({
      'a.mts': program('apples', ''),
      'hook.mjs': `import { registerHooks } from 'node:module';
        registerHooks({ load(url, context, next) {
          const loaded = next(url, context);
          return url.endsWith('a.mts') ? { ...loaded, source: String(loaded.source).replaceAll('apples', 'melons') } : loaded;
        } });`,
    });
    expect(printed(place, [node, '--import', './hook.mjs', 'a.mts'])).toEqual([
      expect.stringMatching(/<arg 1> = 1 .*loader/),
    ]);
  });

  test.each(['mts', 'cts'])(
    'a stripped .%s file needs no inspector, and prints no warning',
    (ending) => {
      const text = program(
        'apples',
        "process.on('exit', () => console.error(process.moduleLoadList.includes('NativeModule inspector')));",
      );
      const asCommonJs = text.replace(/import (.*) from ('.*')/g, 'const $1 = require($2)');
      const place = project({ [`a.${ending}`]: ending === 'mts' ? text : asCommonJs });
      expect(printed(place, [node, `a.${ending}`])).toEqual([...LABELLED(`a.${ending}`), 'false']);
    },
  );
});
