import { isAbsolute } from 'node:path';
import { BoundedCache } from '../shared/cache.js';
import type { Colorize } from './colorize.js';
import { headingOf, type PrintedPlace } from './layouts.js';
import { workingDirectory } from './paths.js';
import type { Platform } from './platform.js';

/** A heading, with all that it was made from apart from its file and line. */
interface CachedHeading {
  readonly function: string;
  readonly compiled: boolean | undefined;
  readonly directory: string;
  readonly separator: string;
  readonly colorize: Colorize;
  readonly text: string;
}

const CACHED_FILES = 1000;

/** The keys are the file and the line, since a labelled call makes a new place object each time. */
const headings = new BoundedCache<string, Map<number, CachedHeading>>(CACHED_FILES);

/** `headingOf`, cached for each place, because making it anew is a good part of a warm call's time. */
export function cachedHeading(
  place: PrintedPlace,
  platform: Platform,
  separator: string,
  colorize: Colorize,
): string {
  const { file, line, function: name, compiled } = place;
  // A relative path, as the plugin writes, is printed the same from any directory.
  const directory = isAbsolute(file) ? workingDirectory() : '';
  const lines = headings.get(file) ?? headings.set(file, new Map());
  const last = lines.get(line);
  const isSamePlace =
    last?.function === name && last.compiled === compiled && last.directory === directory;
  if (isSamePlace && last.separator === separator && last.colorize === colorize) return last.text;
  const text = headingOf(place, platform, separator, colorize);
  lines.set(line, { function: name, compiled, directory, separator, colorize, text });
  return text;
}
