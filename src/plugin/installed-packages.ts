import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BoundedCache } from '../shared/cache.js';
import { isFile } from '../source/files.js';
import { INSTALLED_FILE } from './scripts.js';

const PACKAGE_IN_SPECIFIER = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/;
const answers = new BoundedCache<string, boolean>(10_000);

/** Whether an import names a package in `node_modules` that is not a link to one of the workspace. */
export function isInstalledPackage(specifier: string, importer: string): boolean {
  const name = PACKAGE_IN_SPECIFIER.exec(specifier)?.[0];
  return name !== undefined && isInstalledFor(dirname(importer), name);
}

function isInstalledFor(folder: string, name: string): boolean {
  const manifest = join(folder, 'node_modules', name, 'package.json');
  const known = answers.get(manifest);
  if (known !== undefined) return known;
  const isInstalled = isFile(manifest)
    ? INSTALLED_FILE.test(realpathSync(manifest))
    : folder !== dirname(folder) && isInstalledFor(dirname(folder), name);
  return answers.set(manifest, isInstalled);
}
