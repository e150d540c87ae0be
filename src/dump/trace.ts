/** Lines and columns start at 1, except where a dump spells them otherwise. */
export interface FramePlace {
  function: string | null;
  file: string | null;
  line: number | null;
  column: number | null;
}

export interface TraceFrame {
  /** As the dump spelled it. */
  generated: FramePlace;
  /** `null` where the frame can't be traced to a source. */
  original: FramePlace | null;
  /** Why `original` is `null` or lacks its function, and the remedy. */
  reason?: string;
  /** Why `original` may be wrong. */
  warning?: string;
}

/** One error. `Frame` is for this package's own use. */
export interface Trace<Frame = TraceFrame> {
  message: string | null;
  frames: Frame[];
  cause?: Trace<Frame>;
  errors?: Trace<Frame>[];
}

/** @internal */
export function mapFrames<From, To>(trace: Trace<From>, convert: (frame: From) => To): Trace<To> {
  const { message, frames, cause, errors } = trace;
  return {
    message,
    frames: frames.map(convert),
    ...(cause && { cause: mapFrames(cause, convert) }),
    ...(errors && { errors: errors.map((member) => mapFrames(member, convert)) }),
  };
}

/** With those of its cause and its members. @internal */
export function allFrames<Frame>({ frames, cause, errors = [] }: Trace<Frame>): Frame[] {
  return [frames, ...[...errors, ...(cause ? [cause] : [])].map(allFrames)].flat() as Frame[];
}
