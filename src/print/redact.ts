// What `redact` hides. Node and the browser share these rules.
export const REDACTED = '[redacted]';

export type Patterns = readonly (string | RegExp)[];

const WORD = /[\w$\u0080-\uffff]+/g;
/** The `password` of `#password`, `--password`, `user.password` and `user[password]`. */
const LAST_PART = /(?:^--|[#.[])([^#.[\]]+)\]?$/;

/** The named fields of a string: what leads up to a value, with its name, and then the value. */
const FIELDS: readonly (readonly [head: RegExp, value: RegExp])[] = [
  // A header line, or one of YAML.
  [/^ *([\w-]+):[ \t]*/gm, /[^\r\n]*/y],
  // A parameter of a query or a form, or a cookie.
  [/(?<![^\s?&;#"'])([^\s?&;#="']+)=/g, /[^&\r\n]*/y],
  // A parameter of a URL that is itself encoded as a parameter.
  [/%(?:3F|26)([\w.-]+)%3D/gi, /[^&\r\n]*/y],
  // JSON. An object, an array, or a value of JSON within JSON is hidden with all that follows it.
  [/"([^"\\]*)\\*"\s*:\s*/g, /"(?:\\.|[^"\\])*"|[\w.+-]+|[^]*/y],
  // The password in a URL, which has no name there.
  [/\/\/[^\s:/@]*:(?=[^\s/]*@)/g, /[^\s/]*(?=@)/y],
];

/** Whether a key of an object or a map is hidden. A symbol goes by its description. */
export function isHiddenKey(key: unknown, patterns: Patterns): boolean {
  const name = typeof key === 'symbol' ? key.description : key;
  if (typeof name !== 'string') return false;
  // `search` ignores a global pattern's `lastIndex`, and leaves it as it was.
  return patterns.some((pattern) =>
    typeof pattern === 'string'
      ? [name, LAST_PART.exec(name)?.[1]].some(
          (part) => part?.toLowerCase() === pattern.toLowerCase(),
        )
      : name.search(pattern) >= 0,
  );
}

/**
 * Whether a property is hidden, by its key or by a name that stands beside it: the item before it
 * in `['password', value]`, or the `name` or `key` in `{ name: 'password', value }`.
 */
export function isHiddenProperty(
  holder: object,
  key: string | symbol,
  patterns: Patterns,
): boolean {
  const namesIt = (other: PropertyKey): boolean =>
    isHiddenKey(Object.getOwnPropertyDescriptor(holder, other)?.value, patterns);
  if (isHiddenKey(key, patterns)) return true;
  if (typeof key === 'symbol') return false;
  if (Array.isArray(holder)) return namesIt(Number(key) - 1);
  return /^values?$/i.test(key) && ['name', 'key', 'Name', 'Key'].some(namesIt);
}

/** `user.password`, `headers['x-key']` and `hash(password)` all give the secret away. */
export function isHiddenLabel(label: string, patterns: Patterns): boolean {
  if (patterns.length === 0) return false;
  const quoted = [...label.matchAll(/(['"`])(.*?)\1/g)].map((match) => match[2]!);
  return [label, ...(label.match(WORD) ?? []), ...quoted].some((part) =>
    isHiddenKey(part, patterns),
  );
}

/** Hides the named fields of a string: `/cart?token=abc&page=2` gives `/cart?token=[redacted]&page=2`. */
export function redactString(text: string, patterns: Patterns): string {
  if (patterns.length === 0) return text;
  for (const [head, value] of FIELDS) {
    let result = '';
    let offset = 0;
    for (const { 0: lead, 1: name = 'password', index } of text.matchAll(head)) {
      // Unlike `decodeURIComponent`, `unescape` accepts a stray percent sign.
      if (index < offset || !isHiddenKey(unescape(name), patterns)) continue;
      value.lastIndex = index + lead.length;
      if (!value.exec(text)?.[0]) continue;
      result += text.slice(offset, index + lead.length) + REDACTED;
      offset = value.lastIndex;
    }
    text = result + text.slice(offset);
  }
  return text;
}
