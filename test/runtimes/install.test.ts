import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { expect, inject, onTestFinished, test } from 'vitest';
import { exampleFiles } from '../support/cases.ts';
import { project } from '../support/project.ts';
import { expectTypesToHold } from '../support/types.ts';
import { typescript7 } from './binaries.ts';

function emptyFolder(files) {
  const place = project(files, tmpdir());
  onTestFinished(() => rmSync(place.folder, { recursive: true, force: true }));
  return place;
}

function expectToRunAfterInstalling(...packages) {
  const place = emptyFolder({ ...exampleFiles('esm'), 'package.json': { type: 'module' } });
  place.run(['npm', 'install', '--prefer-offline', ...packages]);
  expect(place.run([process.execPath, 'test.js']).stderr).toBe(
    'debug info at test.js:18\nfunction f\na = 5\nb = 8\n',
  );
  return place;
}

test('runs beside TypeScript 7, which has no compiler API', () => {
  expectToRunAfterInstalling(inject('tarball'), 'typescript@7');
  expectTypesToHold(typescript7);
});

test('installs from a git URL, with no TypeScript', () => {
  const repository = emptyFolder();
  const files = execFileSync('git', ['ls-files', '-zco', '--exclude-standard'], {
    encoding: 'utf8',
  });
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, repository.path(file));
  repository.run([
    'sh',
    '-c',
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm copy',
  ]);
  const place = expectToRunAfterInstalling(`git+file://${repository.folder}`);
  expect(existsSync(place.path('node_modules/typescript'))).toBe(false);
});
