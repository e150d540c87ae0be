// What `whereami run` asks of each process that it reaches. It travels in an environment variable.
import { environmentVariable } from '../shared/runtime.js';

export const CONFIG_VARIABLE = 'WHEREAMI_RUN';

export interface RunConfig {
  /** The folder through which the command's processes share what they have said and counted. */
  readonly folder?: string;
  readonly caught: boolean;
  readonly console: boolean;
  readonly at: readonly LineTarget[];
  /** The names of `--redact`. */
  readonly redact: readonly string[];
  readonly hidesSecrets: boolean;
}

/** One `--at`. */
export interface LineTarget {
  /** As the user wrote it. */
  readonly text: string;
  /** An absolute path, or else the end of one. */
  readonly file: string;
  readonly line: number;
}

const DEFAULT_CONFIG: RunConfig = {
  caught: false,
  console: false,
  at: [],
  redact: [],
  hidesSecrets: true,
};

/** `undefined` in a process that `whereami run` has not started. */
export function commandConfig(): RunConfig | undefined {
  try {
    return { ...DEFAULT_CONFIG, ...(JSON.parse(environmentVariable(CONFIG_VARIABLE)!) as object) };
  } catch {
    return undefined;
  }
}

export const config: RunConfig = /* @__PURE__ */ commandConfig() ?? DEFAULT_CONFIG;
