import type { Place } from '../reflect/where.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { WhereamiError } from '../shared/errors.js';

export const USE_PLUGIN = 'a browser has no source to read; build with whereami-ts/plugin';

/** The place in the running code, `up` frames above the caller of the function that made `error`. */
export function placeIn(error: Error, up: number): Place {
  const frames = String(error.stack)
    .split('\n')
    .filter((line) => /:\d+:\d+\)?$/.test(line));
  const [, file = '<unknown>', line = 0, column = 0] =
    /([^\s(@]+:\/\/\S+|[^\s(@]+):(\d+):(\d+)\)?$/.exec(frames[up + 1] ?? '') ?? [];
  return {
    file,
    line: Number(line),
    column: Number(column),
    function: '<unknown>',
    reason: USE_PLUGIN,
  };
}

export function placeText({ file, line }: Pick<Place, 'file' | 'line'>): string {
  return line ? `${file}:${line}` : file;
}

function helper<Result>(pick: (place: Place) => Result): (up?: number) => Result {
  return function (this: unknown, up = 0) {
    const site = up === 0 && buildTimeSite(this);
    return pick(
      site
        ? { file: site.file, line: site.line, column: site.column, function: site.function }
        : placeIn(new Error(), up),
    );
  };
}

export const where = /* @__PURE__ */ helper((place) => place);
// Alone, a bundle's file or line would pass for the source's.
export const FILE = /* @__PURE__ */ helper(({ file, reason }) => (reason ? '<unknown>' : file));
export const LINE = /* @__PURE__ */ helper(({ line, reason }) => (reason ? 0 : line));
export const FUNC = /* @__PURE__ */ helper((place) => place.function);
export const WHERE = /* @__PURE__ */ helper((place) => `${placeText(place)} ${place.function}()`);

export function unknown(): undefined {
  return undefined;
}

export function needsNode(): never {
  throw new WhereamiError(
    'UNSUPPORTED_RUNTIME',
    'This helper of whereami-ts needs the source and the inspector, which a browser does not give',
    'Call it on Node',
  );
}
