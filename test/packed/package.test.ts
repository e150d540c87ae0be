import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../support/project.ts';

const node = process.execPath;

const EXPORTS = {
  'whereami-ts':
    'FILE FUNC LINE WHERE WhereamiError ancestors argNames bindArgs callWith calledAs classTree configure createDebug currentFunction debug getSource locals members signature stack subclasses traced unwrap where withSignature wraps',
  'whereami-ts/dump': 'parseStack symbolicate',
  'whereami-ts/global': '',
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

/** In whole blocks of 4 KB, as most file systems store it. Links, which lead to the checkout, are not followed. */
function kilobytesOnDisk(path) {
  const status = lstatSync(path);
  if (status.isSymbolicLink()) return 0;
  if (status.isFile()) return 4 * Math.ceil(status.size / 4096);
  return readdirSync(path).reduce((sum, name) => sum + kilobytesOnDisk(join(path, name)), 4);
}

test('it takes at most 8 MB with its dependencies, and carries its notices', () => {
  const place = project();
  expect(kilobytesOnDisk(place.path('../node_modules'))).toBeLessThan(8000);
  const notices = place.read('../node_modules/whereami-ts/dist/NOTICES.txt');
  for (const name of ['typescript', 'chalk', 'error-stack-parser', '@jridgewell/trace-mapping']) {
    expect(notices).toContain(`===== ${name} `);
  }
  expect(readFileSync('LICENSE', 'utf8')).toContain('MIT');
});
