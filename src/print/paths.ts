import { sep } from 'node:path';
import { realWorkingDirectory } from '../shared/file-system.js';

/** A path relative to the working directory if the file is below it, and otherwise unchanged. */
export function displayPath(file: string): string {
  const directory = workingDirectory();
  const prefix = directory.endsWith(sep) ? directory : directory + sep;
  return directory && isBelow(file, prefix) ? file.slice(prefix.length) : file;
}

/** On Windows, tools write either slash, and a drive's letter in either case. */
function isBelow(file: string, prefix: string): boolean {
  if (sep === '/') return file.startsWith(prefix);
  return file.replaceAll('/', sep).toLowerCase().startsWith(prefix.toLowerCase());
}

/** It is empty if the directory has been deleted. */
export function workingDirectory(): string {
  try {
    return realWorkingDirectory();
  } catch {
    return '';
  }
}
