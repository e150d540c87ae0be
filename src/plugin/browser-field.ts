import { dirname, join } from 'node:path';
import { readSource } from '../source/files.js';

interface Manifest {
  readonly folder: string;
  readonly name?: unknown;
  readonly browser?: unknown;
}

/**
 * Whether a `browser` field replaces this file with an empty module. Its own package can do that by
 * path, as in `"./server.js": false`, and the project can do it to a linked package by name.
 */
export function isDisabledForBrowser(file: string, root: string): boolean {
  const own = nearestManifest(dirname(file));
  if (!own) return false;
  const withoutEnding = file.replace(/\.\w+$/, '');
  const spellings = [file, withoutEnding, withoutEnding.replace(/[\\/]index$/, '')];
  return (
    disabledKeys(own).some((key) => spellings.includes(join(own.folder, key))) ||
    disabledKeys(nearestManifest(root)).some((key) => key === own.name)
  );
}

function disabledKeys(manifest: Manifest | undefined): string[] {
  return Object.entries(manifest?.browser ?? {}).flatMap(([key, value]) =>
    value === false ? [key] : [],
  );
}

function nearestManifest(folder: string): Manifest | undefined {
  const source = readSource(join(folder, 'package.json'));
  if (!source) return folder === dirname(folder) ? undefined : nearestManifest(dirname(folder));
  try {
    return { ...(JSON.parse(source.text) as object), folder };
  } catch {
    // A broken manifest is the bundler's to report.
    return undefined;
  }
}
