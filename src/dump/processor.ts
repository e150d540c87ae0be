// What the command passes to, and gets from, its two modes: list-traces.ts and rewrite-log.ts.
import { MAXIMUM_LINE_LENGTH } from './parse/limits.js';

export interface LogInput {
  readonly bytes: AsyncIterable<Buffer>;
  /** More bytes may come after a pause, as they do from a pipe. */
  readonly isLive: boolean;
}

export interface LogOutput {
  readonly write: (data: string | Buffer) => void;
  /** Tells the user something outside the output. The same note may be given many times. */
  readonly note: (text: string) => void;
}

export interface LogProcessor {
  read(input: LogInput): Promise<void>;
  /** Writes what was held back until the last input, and returns whether any trace was found. */
  finish(): boolean;
}

export const LONG_LINE_NOTE = `a line of more than ${MAXIMUM_LINE_LENGTH} characters was not searched for frames`;
