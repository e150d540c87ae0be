import { sep } from 'node:path';

/** A path relative to the working directory if the file is below it, and otherwise unchanged. */
export function displayPath(file: string): string {
  const directory = workingDirectory();
  const prefix = directory.endsWith(sep) ? directory : directory + sep;
  return directory && file.startsWith(prefix) ? file.slice(prefix.length) : file;
}

/** It is empty if the directory has been deleted. */
function workingDirectory(): string {
  try {
    return process.cwd();
  } catch {
    return '';
  }
}
