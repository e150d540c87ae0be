import type { Colorize } from './colorize.js';
import { headingOf, type PrintedPlace } from './layouts.js';
import type { Platform } from './platform.js';

interface CachedHeading {
  readonly path: string;
  readonly separator: string;
  readonly colorize: Colorize;
  readonly text: string;
}

const headings = new WeakMap<PrintedPlace, CachedHeading>();

/** `headingOf`, cached for each place, because making it anew is a good part of a warm call's time. */
export function cachedHeading(
  place: PrintedPlace,
  platform: Platform,
  separator: string,
  colorize: Colorize,
): string {
  const path = platform.displayPath(place.file);
  const last = headings.get(place);
  if (last?.path === path && last.separator === separator && last.colorize === colorize) {
    return last.text;
  }
  const text = headingOf(place, platform, separator, colorize);
  headings.set(place, { path, separator, colorize, text });
  return text;
}
