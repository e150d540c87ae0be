// What loggers, containers, process managers and mail put before each line.

const TIME = String.raw`(?:\d{4}[-/]\d\d[-/]\d\d[T ]|[A-Z][a-z]{2} [ \d]\d )?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?(?:Z| ?[+-]\d\d:?\d\d)?`;
const ANONYMOUS_PREFIX = new RegExp(
  String.raw`\[?${TIME}\]?:?(?: |$|(?=\t))|(?:stdout|stderr) [FP](?: |$)|> ?`,
  'y',
);
/** `web-1 |`, `0|api |`, `api:start:`, `[pod/api]`, `app[web.1]:`, `host node[12]:` */
const PROCESS_PREFIX =
  /[a-z@][\w@/.-]{0,80}:[a-z][\w:-]{0,40}:(?: |$)|(?:\d+\|)?[a-z][\w.-]{0,80} +\|(?: |$)|\[(?!cause\]|errors\]|\w*Error\b)[\w./:-]{1,120}\](?: |$)|(?:[\w.-]{1,80} )?[\w./-]{1,80}\[[\w.-]{1,40}\]:(?: |$)/y;
const MAXIMUM_PREFIX_PARTS = 12;

export interface SplitLine {
  /** Which process wrote the line, where the prefix says. */
  readonly processName: string;
  readonly rest: string;
  /** A container runtime has cut the line, and its next part follows. */
  readonly isPartial: boolean;
}

export function splitPrefix(line: string): SplitLine {
  let source = '';
  let offset = 0;
  for (let parts = 0; parts < MAXIMUM_PREFIX_PARTS; parts++) {
    ANONYMOUS_PREFIX.lastIndex = PROCESS_PREFIX.lastIndex = offset;
    const stamp = ANONYMOUS_PREFIX.exec(line)?.[0];
    const name = stamp === undefined ? PROCESS_PREFIX.exec(line)?.[0] : undefined;
    if (stamp === undefined && name === undefined) break;
    source += name?.trim() ?? '';
    offset += (stamp ?? name)!.length;
  }
  return {
    processName: source,
    rest: line.slice(offset),
    isPartial: /std(?:out|err) P $/.test(line.slice(0, offset)),
  };
}

/** Takes off an unknown prefix: the words that a line shares, but for digits, with one known to be a prefix. */
export function stripSimilarPrefix(line: string, prefix: string): string {
  const shape = (word: string): string => word.replace(/\d+/g, '0');
  const word = /\s*(\S+)/y;
  let offset = 0;
  for (const known of prefix.match(/\S+/g) ?? []) {
    if (shape(word.exec(line)?.[1] ?? '') !== shape(known)) break;
    offset = word.lastIndex;
  }
  return offset === 0 ? line : line.slice(offset + 1);
}
