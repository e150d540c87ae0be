// Every match of a regular expression overwrites `RegExp.$1` and its like, which older code reads.

const GROUPS = ['$1', '$2', '$3', '$4', '$5', '$6', '$7', '$8', '$9'] as const;

/** Runs `use`, and then gives `RegExp.$1` and the other legacy properties their earlier values. */
export function keepingRegExpState<Result>(use: () => Result): Result {
  const { input, leftContext, lastMatch, rightContext } = RegExp;
  const groups = GROUPS.map((name) => RegExp[name]);
  try {
    return use();
  } finally {
    const subject = leftContext + lastMatch + rightContext;
    matchAgain(subject, leftContext.length, lastMatch.length, groups);
    if (input !== subject) RegExp.input = input;
  }
}

/**
 * The properties can't be assigned, so this makes a match that has them. For the match `b=1` in
 * `a b=1` with the group `1`, it is `/(?<=^(?=[^]{4}([^]{1}))[^]*)[^]{3}/y` from offset 2.
 */
function matchAgain(subject: string, start: number, length: number, groups: string[]): void {
  const captures = groups
    .slice(0, groups.findLastIndex((group) => group !== '') + 1)
    .map((group) => `(?=[^]{${subject.indexOf(group)}}([^]{${group.length}}))`);
  const behind = captures.length > 0 ? `(?<=^${captures.join('')}[^]*)` : '';
  const pattern = new RegExp(`${behind}[^]{${length}}`, 'y');
  pattern.lastIndex = start;
  pattern.test(subject);
}
