// Recognises minified code by its lack of white space.
import { memoize } from '../shared/cache.js';
import { startOf, walk } from './nodes.js';
import { componentOf, type Tree, ts } from './parse.js';

/** People put white space after most separators (`,;={}`), and a minifier after almost none. */
const MAX_SPACED_RATIO = 0.15;
const MIN_SEPARATORS_IN_FILE = 3;
const MIN_SEPARATORS_IN_LINE = 40;
const MAX_SAMPLED_SEPARATORS = 1000;

/**
 * Whether the code at an offset is minified, so that its names are not the original ones. A long
 * line is judged alone; a short one counts only if the whole file looks minified too.
 */
export function isMinifiedAt(tree: Tree, offset: number): boolean {
  // Nobody minifies a component, and its markup has braces with no space after them.
  if (componentOf(tree)) return false;
  const { text } = tree;
  const lineStart = text.lastIndexOf('\n', Math.max(0, offset - 1)) + 1;
  const next = text.indexOf('\n', offset);
  const lineEnd = lineStart + text.slice(lineStart, next < 0 ? undefined : next).trimEnd().length;
  return (
    lacksSpacing(tree, lineStart, lineEnd, MIN_SEPARATORS_IN_LINE) ||
    (lacksSpacing(tree, lineStart, lineEnd, 0) && isMinifiedFile(tree))
  );
}

const isMinifiedFile = memoize(
  (tree: Tree) =>
    !hasLinePerStatement(tree) && lacksSpacing(tree, 0, tree.end, MIN_SEPARATORS_IN_FILE),
);

/** Even people who type no spaces start a new line for most statements. */
function hasLinePerStatement({ statements, text }: Tree): boolean {
  const later = statements.slice(1);
  const onOwnLine = later.filter((statement) =>
    text.slice(statement.pos, startOf(statement)).includes('\n'),
  );
  return onOwnLine.length >= Math.max(2, later.length / 2);
}

/** Whether a range has at least `minSeparators` separators, and few are followed by white space. */
function lacksSpacing(tree: Tree, start: number, end: number, minSeparators: number): boolean {
  const { text } = tree;
  const separators = new Set<number>();
  let spaced = 0;
  walk(tree, (node) => {
    if (node.end <= start || node.pos >= end || separators.size > MAX_SAMPLED_SEPARATORS)
      return false;
    const { pos } = node;
    const followsSeparator =
      pos > start && ',;={}'.includes(text[pos - 1]!) && !separators.has(pos);
    if (!followsSeparator || node.kind === ts.SyntaxKind.EndOfFileToken) return true;
    separators.add(pos);
    if (/\s/.test(text[pos] ?? '')) spaced++;
    return true;
  });
  return separators.size >= minSeparators && spaced <= separators.size * MAX_SPACED_RATIO;
}
