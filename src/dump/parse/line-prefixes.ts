// Removes what loggers, containers, process managers and mail programs put in front of each line.

const TIME = String.raw`(?:\d{4}[-/]\d\d[-/]\d\d[T ]|[A-Z][a-z]{2} [ \d]\d )?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?(?:Z| ?[+-]\d\d:?\d\d)?`;
const LEVEL = '(?:FATAL|CRITICAL|ERROR|WARN(?:ING)?|INFO|LOG|DEBUG|fatal|error|warn|info)';
/** A level and a logger's name are taken for a prefix only before an error's name. */
const LEVEL_BEFORE_ERROR = String.raw` {0,8}(?:\[${LEVEL}\]:?|(?!error:)${LEVEL}:?)(?: \(\S{1,80}\):)?\s{1,8}(?:\[[^\]]{1,80}\]:? |[-|] )?(?=[\w$.]{0,80}(?:Error|Exception)(?: \[\w+\])?:)`;
const NEST = String.raw`\[Nest\] \d+ +- [^[]{8,40}? +(?:${LEVEL}|VERBOSE) (?:\[[^\]]{1,80}\] )?`;
/**
 * A prefix that names no process: a time stamp, Kubernetes' `stderr F`, a mail quote, a level, NestJS's
 * logger, or the `##[error]` of a CI log.
 */
const ANONYMOUS_PREFIX = new RegExp(
  String.raw`\[?${TIME}\]?:?(?: |$|(?=\t))|(?:stdout|stderr) [FP](?: |$)|> ?|${LEVEL_BEFORE_ERROR}|${NEST}|##\[(?:error|warning|debug)\]`,
  'y',
);
/**
 * A prefix that names a process, such as `web-1 |`, `0|api |`, `api:start:`, `[pod/api]`,
 * `app[web.1]:` or `host node[12]:`.
 */
const PROCESS_PREFIX =
  /[a-z@][\w@/.-]{0,80}:[a-z][\w:-]{0,40}:(?: |$)|(?:\d+\|)?[a-z][\w.-]{0,80} +\|(?: |$)|\[(?!cause\]|errors\]|\w*Error\b)[\w./:-]{1,120}\](?: |$)|(?:[\w.-]{1,80} )?[\w./-]{1,80}\[[\w.-]{1,40}\]:(?: |$)/y;
const MAXIMUM_PREFIX_PARTS = 12;

export interface SplitLine {
  /** The process that wrote the line, or an empty string if the prefix names none. */
  readonly processName: string;
  readonly rest: string;
  /** A container runtime has cut the line, and its next part follows. */
  readonly isPartial: boolean;
}

/** For example, `web-1 | 10:15:30 Error: a` has the process `web-1 |` and the rest `Error: a`. */
export function splitPrefix(line: string): SplitLine {
  let processName = '';
  let offset = 0;
  for (let parts = 0; parts < MAXIMUM_PREFIX_PARTS; parts++) {
    ANONYMOUS_PREFIX.lastIndex = PROCESS_PREFIX.lastIndex = offset;
    const stamp = ANONYMOUS_PREFIX.exec(line)?.[0];
    const name = stamp === undefined ? PROCESS_PREFIX.exec(line)?.[0] : undefined;
    if (stamp === undefined && name === undefined) break;
    processName += name?.trim() ?? '';
    offset += (stamp ?? name)!.length;
  }
  return {
    processName,
    rest: line.slice(offset),
    isPartial: /std(?:out|err) P $/.test(line.slice(0, offset)),
  };
}

/**
 * Removes a prefix of an unknown kind, given the `prefix` that was seen in front of a frame. Leading
 * words are removed while they equal those of `prefix`, apart from their digits. With the prefix
 * `worker7 INFO`, the line `worker12 INFO Error: a` becomes `Error: a`.
 */
export function stripSimilarPrefix(line: string, prefix: string): string {
  const ignoringDigits = (word: string): string => word.replace(/\d+/g, '0');
  const word = /\s*(\S+)/y;
  let offset = 0;
  for (const known of prefix.match(/\S+/g) ?? []) {
    if (ignoringDigits(word.exec(line)?.[1] ?? '') !== ignoringDigits(known)) break;
    offset = word.lastIndex;
  }
  return offset === 0 ? line : line.slice(offset + 1);
}
