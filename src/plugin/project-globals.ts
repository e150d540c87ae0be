// Finds out whether a project loads whereami-ts/global. A file that calls a global `debug` doesn't
// show whose it is, and a bundler may reach that file before the one with the import, or take that
// one from its cache. So the answer comes from the project's files on disk.
import { type Dirent, readdirSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { BoundedCache } from '../shared/cache.js';
import { readText } from '../shared/file-system.js';
import { GLOBAL_ENTRY } from '../shared/globals.js';
import type { SourceText } from '../shared/position.js';

/** The files that can load the entry: scripts, components, pages and configuration. */
const SEARCHED_FILE =
  /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|astro|html)$|^(?:package|.*config.*)\.json$/;
/** Installed packages, the output of builds, and the hidden folders of tools. */
const SKIPPED_FOLDER = /^(?:node_modules|dist|build|out|coverage|\..*)$/;
/** A string, which is captured, or a comment other than `/// <reference … />`. */
const STRING_OR_COMMENT =
  /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/\/ *<reference)|\/\/.*|\/\*[^]*?\*\/|<!--[^]*?-->/g;
/** The entry as a whole string, or as the value of a flag in a command. */
const NAMES_ENTRY = new RegExp(`(?:['"]|(?:--import|--require|-r)[ =])${GLOBAL_ENTRY}['" ]`);
/** A search that found nothing is trusted for this many times as long as it took. */
const PAUSE_FACTOR = 20;

interface Search {
  readonly found: string | undefined;
  readonly validUntil: number;
}

const searches = new BoundedCache<string, Search>(1000);

/**
 * Whether a file names whereami-ts/global: this one, or one in the bundler's `root`, in the folders
 * from there up to its package, or in this file's own package.
 *
 * The file that is found must not be reported to the bundler as a dependency. It is mostly the
 * app's entry, and Vite would no longer reload the page when that is edited.
 */
export function projectUsesGlobals({ file, text }: SourceText, root: string): boolean {
  if (namesGlobalEntry(text) || searchFolder(root) || searchAbove(root)) return true;
  const own = foldersUpToPackage(dirname(file)).at(-1);
  if (own === undefined || (root + sep).startsWith(own + sep)) return false;
  return searchFolder(own) !== undefined;
}

function namesGlobalEntry(text: string): boolean {
  return text.includes(GLOBAL_ENTRY) && NAMES_ENTRY.test(text.replace(STRING_OR_COMMENT, '$1'));
}

/** A dev server runs for long, so an earlier answer is checked again. */
function searchFolder(folder: string): string | undefined {
  const start = performance.now();
  const known = searches.get(folder);
  if (known && (known.found ? isUser(known.found) : start < known.validUntil)) return known.found;
  const found = searchTree(folder);
  const end = performance.now();
  return searches.set(folder, { found, validUntil: end + PAUSE_FACTOR * (end - start) }).found;
}

/** The search is breadth first, since the import is mostly near the top. It leaves other packages out. */
function searchTree(top: string): string | undefined {
  const folders = [top];
  for (const folder of folders) {
    if (folder !== top && isPackage(folder)) continue;
    const entries = entriesOf(folder);
    const found = userAmong(entries, folder);
    if (found !== undefined) return found;
    for (const entry of entries) {
      if (entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name)) {
        folders.push(join(folder, entry.name));
      }
    }
  }
  return undefined;
}

/** A bundler's root may be a subfolder, with the configuration above it. */
function searchAbove(root: string): string | undefined {
  const above = foldersUpToPackage(root).slice(1);
  return above.map((folder) => userAmong(entriesOf(folder), folder)).find(Boolean);
}

/** The folders from `start` up to the nearest package, or none if it lies in no package. */
function foldersUpToPackage(start: string): string[] {
  const folders: string[] = [];
  for (let folder = start; folder !== folders.at(-1); folder = dirname(folder)) {
    folders.push(folder);
    if (isPackage(folder)) return folders;
  }
  return [];
}

/** A manifest that only sets `type` for a folder doesn't make it a package. */
function isPackage(folder: string): boolean {
  return /"(?:name|\w*[dD]ependencies)"\s*:/.test(textOf(join(folder, 'package.json')));
}

function userAmong(entries: readonly Dirent[], folder: string): string | undefined {
  return entries
    .filter((entry) => entry.isFile() && SEARCHED_FILE.test(entry.name))
    .map(({ name }) => join(folder, name))
    .find(isUser);
}

function isUser(file: string): boolean {
  return namesGlobalEntry(textOf(file));
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** It is empty for a file that is missing or can't be read. */
function textOf(file: string): string {
  try {
    return readText(file);
  } catch {
    return '';
  }
}
