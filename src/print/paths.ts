import { sep } from 'node:path';

/** Relative to the working directory when below it. */
export function displayPath(file: string): string {
  const directory = workingDirectory();
  const prefix = directory.endsWith(sep) ? directory : directory + sep;
  return directory && file.startsWith(prefix) ? file.slice(prefix.length) : file;
}

/** Empty if it has been deleted. */
export function workingDirectory(): string {
  try {
    return process.cwd();
  } catch {
    return '';
  }
}
