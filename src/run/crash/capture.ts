// Keeps the stack of an error's first throw, with the real values of the program's own frames.
import { copyScopes, type PausedScope, variableScopesOf } from '../../live/pause.js';
import { type ScriptHeader, toEngineLocation } from '../../live/scripts.js';
import { type CallFrame, type PausedThrow, realValues } from '../../live/throws.js';
import { comparePositions, type Position } from '../../shared/position.js';
import { isObject } from '../../shared/properties.js';
import { captureFrames } from '../../stack/capture.js';
import type { Thread } from '../thread.js';

export interface ThrowFrame {
  readonly script: ScriptHeader | undefined;
  readonly position: Position;
  /** The function awaits the one above it, so it is not on the stack and has no values. */
  readonly isAwaiting: boolean;
  /** Set for the first `MOST_FRAMES` of the program's own, if their realm can be reached. */
  readonly values?: { readonly receiver: unknown; scopes(): PausedScope[] };
}

export interface Capture {
  readonly thrown: unknown;
  readonly frames: readonly ThrowFrame[];
  /** Where the program's own code has last thrown it again. */
  rethrownAt?: ThrowFrame;
}

export interface Captures {
  /** Returns the stack of this very throw, which has values unless it is a rethrow. */
  record(paused: PausedThrow): Capture;
  /** The first throw of a value, if it was seen. */
  of(thrown: unknown): Capture | undefined;
}

export const MOST_FRAMES = 20;
/** A program that keeps its errors would otherwise keep all their variables too. */
const MOST_CAPTURES = 1000;
const MOST_AWAITING = 20;
/** The frames between a pause and `awaitingFrames`, with some to spare. */
const LISTENER_FRAMES = 20;

export function createCaptures(thread: Thread): Captures {
  const byObject = new WeakMap<object, Capture>();
  const order: WeakRef<object>[] = [];
  // A primitive has no identity, so only the latest can be matched with any confidence.
  let primitive: Capture | undefined;
  const of = (thrown: unknown): Capture | undefined => {
    if (isObject(thrown)) return byObject.get(thrown);
    return primitive && Object.is(primitive.thrown, thrown) ? primitive : undefined;
  };
  const keep = (capture: Capture): void => {
    const { thrown } = capture;
    if (!isObject(thrown)) return void (primitive = capture);
    if (!byObject.has(thrown)) order.push(new WeakRef(thrown));
    byObject.set(thrown, capture);
    const oldest = order.length > MOST_CAPTURES ? order.shift()!.deref() : undefined;
    if (oldest) byObject.delete(oldest);
  };
  return {
    record(paused) {
      const { thrown } = paused;
      const earlier = isObject(thrown) ? of(thrown) : undefined;
      const isRethrow =
        earlier !== undefined && !startsAlike(earlier.frames[0]!, paused.frames[0]!);
      const capture = { thrown, frames: framesOf(thread, paused, !isRethrow) };
      if (!isRethrow && capture.frames.some(({ script }) => !thread.kindOf(script))) keep(capture);
      if (isRethrow && !thread.kindOf(capture.frames[0]!.script))
        earlier.rethrownAt = capture.frames[0]!;
      return capture;
    },
    of,
  };
}

/** An error object that is thrown from the same place again is being reused, not passed on. */
function startsAlike({ script, position }: ThrowFrame, { location }: CallFrame): boolean {
  return (
    script?.scriptId === location.scriptId &&
    comparePositions(position, toEngineLocation(location)) === 0
  );
}

function framesOf(thread: Thread, { frames }: PausedThrow, wantsValues: boolean): ThrowFrame[] {
  let left = wantsValues ? MOST_FRAMES : 0;
  const running = frames.map((frame): ThrowFrame => {
    const script = thread.scriptOf(frame.location.scriptId);
    const place = { script, position: toEngineLocation(frame.location), isAwaiting: false };
    const values = !thread.kindOf(script) && left-- > 0 ? valuesOf(thread, frame) : undefined;
    return values ? { ...place, values } : place;
  });
  return [...running, ...awaitingFrames(thread, frames.length)];
}

/** The engine has already copied each scope into an object of its own, so keeping those is enough. */
function valuesOf(thread: Thread, frame: CallFrame): ThrowFrame['values'] {
  const scopes = variableScopesOf(frame);
  const values = realValues(thread, frame, [frame.this, ...scopes.map(({ object }) => object)]);
  const headers = scopes.map(({ type, startLocation }) => ({ type, startLocation }));
  return (
    values && {
      receiver: values[0],
      scopes: () => copyScopes(headers, values.slice(1) as object[]),
    }
  );
}

/** A pause lists only the real stack. An ordinary stack trace goes on with the functions that await. */
function awaitingFrames(thread: Thread, depth: number): ThrowFrame[] {
  // Built-in functions have frames in a trace but not in a pause, hence the factor.
  return captureFrames(awaitingFrames, depth * 2 + LISTENER_FRAMES + MOST_AWAITING)
    .filter(({ awaiting, hash }) => awaiting && hash)
    .slice(0, MOST_AWAITING)
    .map(({ hash, line, column }) => ({
      script: thread.scriptWithHash(hash!),
      position: { line, column },
      isAwaiting: true,
    }));
}
