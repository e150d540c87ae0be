// A browser has no source to read, so a place comes from the build plugin, or else from the stack.
import { placeText } from '../print/layouts.js';
import type { Place } from '../reflect/where.js';
import { buildTimeSite } from '../shared/build-time-site.js';
import { checkFrameCount } from '../shared/options.js';
import type { Boundary, RawStack } from '../stack/capture.js';
import { browserPlatform } from './platform.js';

/** Why a call that the plugin has not labelled is unknown, with the remedy for this runtime. */
export function noSourceReason(up: number): string {
  const { document, navigator } = globalThis as {
    document?: unknown;
    navigator?: { userAgent?: string };
  };
  const cause = `${document ? 'a browser' : 'this runtime'} has only compiled code`;
  if (up > 0) return `${cause}, which doesn't show a wrapper's caller; print without up`;
  const build =
    navigator?.userAgent === 'Cloudflare-Workers' ? "run wrangler's custom build" : 'build';
  return `${cause}; make the call by its imported name, and ${build} with whereami-ts/plugin`;
}

/** The text of the stack below `boundary`; `undefined` in a browser that can't cut it there. */
export function captureStackText(boundary: Boundary): RawStack {
  const holder: { stack?: RawStack } = {};
  Error.captureStackTrace?.(holder, boundary);
  return holder.stack;
}

/** The place in the running code of the frame `up` below the top of a stack. */
export function placeInStack(stack: RawStack, up: number): Place {
  const frames = String(stack)
    .split('\n')
    .filter((line) => /:\d+:\d+\)?$/.test(line));
  const [, file = '<unknown>', line = 0, column = 0] =
    /([^\s(@]+:\/\/\S+|[^\s(@]+):(\d+):(\d+)\)?$/.exec(frames[up] ?? '') ?? [];
  return {
    file,
    line: Number(line),
    column: Number(column),
    function: '<unknown>',
    compiled: true,
    reason: noSourceReason(up),
  };
}

function placeFunction<Result>(
  apiName: string,
  pick: (place: Place) => Result,
): (up?: number) => Result {
  return function find(this: unknown, up = 0) {
    checkFrameCount(apiName, up);
    const site = up === 0 && buildTimeSite(this);
    if (!site) return pick(placeInStack(captureStackText(find), up));
    return pick({ file: site.file, line: site.line, column: site.column, function: site.function });
  };
}

export const where = /* @__PURE__ */ placeFunction('where', (place) => place);
// Alone, a bundle's file or line would pass for the source's.
export const FILE = /* @__PURE__ */ placeFunction('FILE', ({ file, reason }) =>
  reason ? '<unknown>' : file,
);
export const LINE = /* @__PURE__ */ placeFunction('LINE', ({ line, reason }) =>
  reason ? 0 : line,
);
export const FUNC = /* @__PURE__ */ placeFunction('FUNC', (place) => place.function);
export const WHERE = /* @__PURE__ */ placeFunction(
  'WHERE',
  (place) => `${placeText(place, browserPlatform)} ${place.function}()`,
);
