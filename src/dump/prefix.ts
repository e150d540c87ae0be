// What loggers, containers, process managers and mail put before each line.

const TIME = String.raw`(?:\d{4}[-/]\d\d[-/]\d\d[T ]|[A-Z][a-z]{2} [ \d]\d )?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?(?:Z| ?[+-]\d\d:?\d\d)?`;
const STAMP = new RegExp(
  String.raw`\[?${TIME}\]?:?(?: |$|(?=\t))|(?:stdout|stderr) [FP](?: |$)|> ?`,
  'y',
);
/** `web-1 |`, `0|api |`, `api:start:`, `[pod/api]`, `app[web.1]:`, `host node[12]:` */
const SOURCE =
  /[a-z@][\w@/.-]{0,80}:[a-z][\w:-]{0,40}:(?: |$)|(?:\d+\|)?[a-z][\w.-]{0,80} +\|(?: |$)|\[(?!cause\]|errors\]|\w*Error\b)[\w./:-]{1,120}\](?: |$)|(?:[\w.-]{1,80} )?[\w./-]{1,80}\[[\w.-]{1,40}\]:(?: |$)/y;
const MOST_PARTS = 12;

export interface Prefixed {
  /** Which process wrote the line, where the prefix says. */
  readonly source: string;
  readonly rest: string;
  /** A container runtime has cut the line, and its next part follows. */
  readonly partial: boolean;
}

export function withoutPrefix(line: string): Prefixed {
  let source = '';
  let offset = 0;
  for (let parts = 0; parts < MOST_PARTS; parts++) {
    STAMP.lastIndex = SOURCE.lastIndex = offset;
    const stamp = STAMP.exec(line)?.[0];
    const name = stamp === undefined ? SOURCE.exec(line)?.[0] : undefined;
    if (stamp === undefined && name === undefined) break;
    source += name?.trim() ?? '';
    offset += (stamp ?? name)!.length;
  }
  return {
    source,
    rest: line.slice(offset),
    partial: /std(?:out|err) P $/.test(line.slice(0, offset)),
  };
}

/** Takes off an unknown prefix: the words that a line shares, but for digits, with one known to be a prefix. */
export function withoutLike(line: string, prefix: string): string {
  const shape = (word: string): string => word.replace(/\d+/g, '0');
  const word = /\s*(\S+)/y;
  let offset = 0;
  for (const known of prefix.match(/\S+/g) ?? []) {
    if (shape(word.exec(line)?.[1] ?? '') !== shape(known)) break;
    offset = word.lastIndex;
  }
  return offset === 0 ? line : line.slice(offset + 1);
}
