// `--caught`: shows each error that reaches the program's own code, once, and counts its repeats.
import { types } from 'node:util';
import { displayPath } from '../../print/paths.js';
import { writeNotice } from '../../print/standard-error.js';
import { BoundedCache } from '../../shared/cache.js';
import { isObject } from '../../shared/properties.js';
import { CAUGHT, counterOf } from '../keys.js';
import { guardedSettings } from '../secrets.js';
import { digestOf } from '../shared-state.js';
import type { Thread } from '../thread.js';
import type { ThrowFrame } from './capture.js';
import { catchesErrors } from './catching.js';
import { resolveFrame } from './frames.js';
import { headingOf } from './report.js';
import { type Reporter, showReport } from './reporter.js';

/** Messages may hold an id or a name. Past this many from one place, they count as one error. */
const MOST_MESSAGES = 3;

export function showCaughtErrors(reporter: Reporter): void {
  const { thread } = reporter;
  const counted = new WeakSet<object>();
  const keysByPlace = new BoundedCache<string, Map<string, string>>(10_000);
  reporter.onThrow(({ thrown, frames }) => {
    const first = reporter.captures.of(thrown);
    // React suspends a component by throwing a promise.
    if (!first || types.isPromise(thrown) || !reachesProgram(thread, frames)) return;
    const isRethrow = first.frames !== frames;
    if (isObject(thrown) && isRethrow && counted.has(thrown)) return;
    if (isObject(thrown)) counted.add(thrown);
    const place = first.frames.map((frame) => programPlaceOf(thread, frame)).find(Boolean);
    if (place === undefined) return;
    const heading = headingOf(thrown, guardedSettings()).split('\n', 1)[0]!;
    const keys = keysByPlace.get(place) ?? keysByPlace.set(place, new Map());
    const key = keyOf(keys, place, heading);
    const count = thread.shared.increment(counterOf(key));
    if (thread.shared.claim(key, `${heading} (${place})`)) {
      showReport(reporter, 'error thrown', thrown, { isAtThrow: true });
    } else if (/^(?:2|10+)$/.test(String(count))) {
      writeNotice(`thrown ${count} times so far: ${heading} (${place})`);
    }
  });
}

/** Numbers are left out of the comparison, so `no user 7` repeats `no user 6`. */
function keyOf(keys: Map<string, string>, place: string, heading: string): string {
  const pattern = heading.replace(/\d+/g, '0');
  if (keys.size < MOST_MESSAGES && !keys.has(pattern)) {
    keys.set(pattern, CAUGHT + digestOf(`${place}\n${pattern}`));
  }
  return keys.get(pattern) ?? [...keys.values()].at(-1)!;
}

/** An error that a library catches for itself, as when it probes for a file, is of no interest. */
function reachesProgram(thread: Thread, frames: readonly ThrowFrame[]): boolean {
  const index = frames.findIndex((frame) => programPlaceOf(thread, frame) !== undefined);
  return index >= 0 && !frames.slice(0, index).some((frame) => catchesErrors(thread, frame));
}

const places = new BoundedCache<string, { place: string | undefined }>(10_000);

/** `src/cart.ts:12` for a frame of the program's own, even in a bundle that holds libraries too. */
function programPlaceOf(thread: Thread, frame: ThrowFrame): string | undefined {
  const { script, position } = frame;
  if (thread.kindOf(script)) return undefined;
  const key = `${script!.scriptId}:${position.line}:${position.column}`;
  const known = places.get(key);
  if (known) return known.place;
  const { original, external } = resolveFrame(thread, frame);
  const place = external ? undefined : `${displayPath(original!.file!)}:${original!.line ?? '?'}`;
  return places.set(key, { place }).place;
}
