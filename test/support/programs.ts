import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { executableName } from '../../scripts/node-packages.js';

/** The path of a program that tests need. Without it they skip, but in CI they run, and fail. */
export function findProgram(name) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const path = folders.map((folder) => join(folder, executableName(name))).find(existsSync);
  return path ?? (process.env.CI ? name : undefined);
}
