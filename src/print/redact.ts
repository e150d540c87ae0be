export const REDACTED = '[redacted]';

export type Patterns = readonly (string | RegExp)[];

const WORD = /[\w$\u0080-\uffff]+/g;
const KEY = /(?:(['"`])((?:\\.|(?!\1).)*)\1|([\w$#\u0080-\uffff-]+))(?::| =>) /g;
const VALUE_PART = /(['"`])(?:\\.|(?!\1).)*\1(?: \+\n)?|[^]/y;

export function isHiddenKey(key: string, patterns: Patterns): boolean {
  const lowerCase = key.toLowerCase();
  // `search` ignores a global pattern's `lastIndex`, and leaves it as it was.
  return patterns.some((pattern) =>
    typeof pattern === 'string' ? pattern.toLowerCase() === lowerCase : key.search(pattern) >= 0,
  );
}

/** `user.password`, `headers['x-key']` and `hash(password)` all give the secret away. */
export function isHiddenLabel(label: string, patterns: Patterns): boolean {
  if (patterns.length === 0) return false;
  const quoted = [...label.matchAll(/(['"`])(.*?)\1/g)].map((match) => match[2]!);
  return [label, ...(label.match(WORD) ?? []), ...quoted].some((part) =>
    isHiddenKey(part, patterns),
  );
}

/** Hides keys in printed text. It is for a value, such as a promise, that only `inspect` can read. */
export function hideKeysInText(text: string, patterns: Patterns): string {
  let result = '';
  let offset = 0;
  for (const match of text.matchAll(KEY)) {
    if (match.index < offset || !isHiddenKey(match[2] ?? match[3]!, patterns)) continue;
    const start = match.index + match[0].length;
    result += text.slice(offset, start) + REDACTED;
    offset = endOfValue(text, start);
  }
  return result + text.slice(offset);
}

function endOfValue(text: string, start: number): number {
  let depth = 0;
  let end = start;
  for (VALUE_PART.lastIndex = start; ;) {
    const part = VALUE_PART.exec(text)?.[0];
    if (part === undefined || (depth === 0 && ',\n)]}'.includes(part))) return end;
    if ('([{'.includes(part)) depth++;
    if (')]}'.includes(part)) depth--;
    if (part !== ' ') end = VALUE_PART.lastIndex;
  }
}
