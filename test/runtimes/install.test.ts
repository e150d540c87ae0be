import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pathToFileURL } from 'node:url';
import { expect, inject, onTestFinished, test } from 'vitest';
import { npmCommand } from '../../scripts/commands.js';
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
  // The registry may be behind a proxy that only the extra certificates vouch for.
  const env = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };
  place.run([npmCommand(), 'install', '--prefer-offline', ...packages], { env });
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
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  repository.run(['git', 'init', '-q']);
  repository.run(['git', 'add', '-A']);
  repository.run(['git', ...author, 'commit', '-qm', 'copy']);
  const place = expectToRunAfterInstalling(`git+${pathToFileURL(repository.folder)}`);
  expect(existsSync(place.path('node_modules/typescript'))).toBe(false);
});
