import { readFileSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { project, tool } from './support/project.ts';
import { expectTypesToHold } from './support/types.ts';

const node = process.execPath;

const EXPORTS = {
  'whereami-ts':
    'FILE FUNC LINE WHERE WhereamiError ancestors argNames bindArgs callWith calledAs classTree configure createDebug currentFunction debug getSource locals members signature stack subclasses traced unwrap where withSignature wraps',
  'whereami-ts/dump': 'parseStack symbolicate',
  'whereami-ts/patch': 'addMethod copyClass methodsFrom patch rebase removeMethod upcast',
  'whereami-ts/pickle': 'dumps loads parallel runInWorker',
  'whereami-ts/plugin': 'default',
  'whereami-ts/register': '',
};

test.each(Object.entries(EXPORTS))(
  '%s has the same exports by import and by require',
  (name, names) => {
    const code = `const required = require('${name}');
    import('${name}').then((imported) => console.log(Object.keys(imported).join(' '), Object.keys(imported).every((key) => imported[key] === (required[key] ?? required))));`;
    expect(project({ 'main.cjs': code }).run([node, 'main.cjs']).stdout).toBe(`${names} true\n`);
  },
);

test('publint and arethetypeswrong pass', () => {
  expect(project().run([tool('publint'), 'run', '--strict', inject('tarball')]).stdout).toContain(
    'All good',
  );
  expect(project().run([tool('attw'), inject('tarball')]).stdout).toContain('No problems');
});

test('the types are exact', () => expectTypesToHold(tool('tsc')));

test('it takes at most 8 MB with its dependencies, and carries its notices', () => {
  const place = project();
  expect(parseInt(place.run(['du', '-sk', '../node_modules']).stdout)).toBeLessThan(8000);
  const notices = place.read('../node_modules/whereami-ts/dist/NOTICES.txt');
  for (const name of ['typescript', 'chalk', 'error-stack-parser', '@jridgewell/trace-mapping']) {
    expect(notices).toContain(`===== ${name} `);
  }
  expect(readFileSync('LICENSE', 'utf8')).toContain('MIT');
});
