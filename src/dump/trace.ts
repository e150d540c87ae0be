/** A function and a position in a file. Each field is `null` if it is not known. */
export interface FramePlace {
  /** The function's name, such as `Cart.total`. */
  function: string | null;
  /** A path or a URL. The path of an original is absolute. */
  file: string | null;
  /** The line, counted from 1. */
  line: number | null;
  /** The column, counted from 1. A `generated` one is as printed, and Hermes counts from 0. */
  column: number | null;
}

/** One frame of a stack trace, before and after source mapping. */
export interface TraceFrame {
  /** The frame as the dump printed it, which is usually in built or minified code. */
  generated: FramePlace;
  /** The frame in the original source, or `null` if it can't be mapped. Then `reason` says why. */
  original: FramePlace | null;
  /** Why `original` is `null` or lacks its function, and what to do about it. */
  reason?: string;
  /** Why `original` may be wrong: its source map is invalid, or seems to be from another build. */
  warning?: string;
  /**
   * Set for a frame in code from `eval` or `new Function`. The file and position of `generated` and
   * `original` are then those of the call that created the code, and `original.function` is `null`.
   */
  evaluated?: EvaluatedCode;
}

/** Where a frame is inside evaluated code, and which function created that code. */
export interface EvaluatedCode {
  /** The line in the evaluated text, counted from 1, or `null` if the dump gives none. */
  line: number | null;
  /** The column in the evaluated text, counted from 1, or `null` if the dump gives none. */
  column: number | null;
  /** The original name of the function that created the code, or `null` if it is not known. */
  createdBy: string | null;
}

/**
 * One error that was found in a dump or a log, with the errors nested in it.
 *
 * @typeParam Frame The type of the frames. Leave it at its default.
 * @example
 * const rootCause = (trace: Trace): Trace => (trace.cause ? rootCause(trace.cause) : trace);
 */
export interface Trace<Frame = TraceFrame> {
  /**
   * The error's name and message, such as `TypeError: bad`, which may have several lines. It is
   * `null` if there is none, as in the stacks of Firefox and Safari.
   */
  message: string | null;
  /** The frames in their printed order, with the innermost call first. */
  frames: Frame[];
  /** The error's `cause`, if the dump shows one. */
  cause?: Trace<Frame>;
  /** The members of an `AggregateError`, if the dump shows them. */
  errors?: Trace<Frame>[];
}

/** Copies a trace and its nested traces, with each frame converted. @internal */
export function mapFrames<From, To>(trace: Trace<From>, convert: (frame: From) => To): Trace<To> {
  const { message, frames, cause, errors } = trace;
  return {
    message,
    frames: frames.map(convert),
    ...(cause && { cause: mapFrames(cause, convert) }),
    ...(errors && { errors: errors.map((member) => mapFrames(member, convert)) }),
  };
}

/** The frames of a trace and of all its nested traces. @internal */
export function allFrames<Frame>({ frames, cause, errors = [] }: Trace<Frame>): Frame[] {
  const nested = cause ? [...errors, cause] : errors;
  return frames.concat(nested.flatMap(allFrames));
}
