// The first `debug` in a large file must not wait for all of it to be parsed. What a call means
// depends only on the statements that mention certain names, so the others are left out.
// Unlike an excerpt, the tree then has the file's own offsets, and its declarations can be trusted.
import { memoize } from '../shared/cache.js';
import { PACKAGE_NAME } from '../shared/package.js';
import { firstIndexFrom, lineStarts, type SourceText } from '../shared/position.js';
import { type BraceBlock, scanBlocks } from './blocks.js';
import { enclosingFunction } from './enclosing.js';
import { callsNamedIn, isCall } from './find-call.js';
import { isFunction, nameOf, nodeAt, startOf, walk } from './nodes.js';
import { hasSyntaxError, isParsed, type Node, parse, parseParts, type Tree, ts } from './parse.js';

type Span = readonly [start: number, end: number];

const LARGE_SOURCE = 20_000;
/** After this many partial trees, or with more than this share of its text kept, a file is parsed whole. */
const MOST_TREES = 4;
const LARGEST_SHARE = 0.3;
const MOST_ROUNDS = 5;
/** The names that the package's globals and its import are known by. */
const OWN_NAMES = [PACKAGE_NAME, 'debug', 'traced'];

const treesOf = memoize((_source: SourceText) => new Map<number, Tree>());

/** A tree that is right for the calls on one line: their callees, and the function around them. */
export function parseForLine(source: SourceText, line: number): Tree {
  const isWorthIt = source.text.length > LARGE_SOURCE && /\.[cm]?[jt]s$/.test(source.file);
  if (!isWorthIt) return parse(source);
  const trees = treesOf(source);
  if (!trees.has(line) && trees.size < MOST_TREES && !isParsed(source)) {
    const starts = lineStarts(source);
    const tree = parsePartly(source, [starts[line - 1]!, starts[line] ?? source.text.length]);
    if (tree) trees.set(line, tree);
  }
  return trees.get(line) ?? parse(source);
}

/**
 * Parses what is kept, looks in that tree for more that is needed, and repeats until nothing is new.
 * For the line `log(a)`, the first tree shows that `log` matters. The second has `const log =
 * make()`, so `make` matters too, and the third has the import of `make`.
 */
function parsePartly(source: SourceText, line: Span): Tree | undefined {
  const root = scanBlocks(source);
  const names = new Set(OWN_NAMES);
  let whole = line;
  let last: { parts: string; tree: Tree } | undefined;
  for (let round = 0; root && round < MOST_ROUNDS; round++) {
    const kept = keptSpans(source.text, root, whole, mentionsOf(source.text, names));
    if (
      kept.reduce((sum, [start, end]) => sum + end - start, 0) >
      source.text.length * LARGEST_SHARE
    )
      break;
    const tree = last?.parts === kept.join() ? last.tree : parseParts(source, kept);
    if (hasSyntaxError(tree)) break;
    const [count, calls] = [names.size, callsNamedIn(tree, ...line)];
    // All of the enclosing function counts, since any part of it may assign a parameter.
    const owners = [nodeAt(tree, line[0]), ...calls].flatMap(
      (node) => enclosingFunction(node) ?? [],
    );
    const needed: Span = [
      Math.min(whole[0], ...owners.map(startOf)),
      Math.max(whole[1], ...owners.map(({ end }) => end)),
    ];
    addNames(names, tree, calls);
    if (tree === last?.tree || (names.size === count && needed.join() === whole.join()))
      return tree;
    [last, whole] = [{ parts: kept.join(), tree }, needed];
  }
  return undefined;
}

/** Adds the names in the callees of these calls and of those around them, and what those lead to. */
function addNames(names: Set<string>, tree: Tree, calls: readonly Node[]): void {
  for (const call of calls) {
    for (let node = call; node.parent; node = node.parent) {
      if (isCall(node)) for (const name of namesIn(node.expression)) names.add(name);
    }
  }
  walk(tree, (node) => {
    const isImport = ts.isImportDeclaration(node) && nameOf(node.moduleSpecifier) === PACKAGE_NAME;
    const isAlias =
      ts.isVariableDeclaration(node) ||
      ts.isPropertyAssignment(node) ||
      ts.isPropertyDeclaration(node) ||
      ts.isImportSpecifier(node);
    if (!isImport && !isAlias) return;
    const { name = node, initializer } = node as { name?: Node; initializer?: Node };
    const [declared, used] = [namesIn(name), namesIn(initializer)];
    const leadsToOwn =
      isImport || used.some((each) => OWN_NAMES.includes(each) || each === 'createDebug');
    if (leadsToOwn || declared.some((each) => names.has(each)))
      for (const each of [...declared, ...used]) names.add(each);
  });
}

/** The names and module names that an expression reads, apart from those in arguments and functions. */
function namesIn(expression: Node | undefined): string[] {
  const names: string[] = [];
  const visit = (node: Node): boolean => {
    if (ts.isIdentifier(node) || ts.isPrivateIdentifier(node) || nameOf(node) === PACKAGE_NAME)
      names.push(nameOf(node)!);
    if (!isCall(node)) return !isFunction(node) && !ts.isClassLike(node);
    // The first argument is the function in `traced(fn)`, and the module in `require('m')`.
    for (const part of [node.expression, node.arguments?.[0]]) if (part) walk(part, visit);
    return false;
  };
  if (expression) walk(expression, visit);
  return names;
}

function mentionsOf(text: string, names: ReadonlySet<string>): number[] {
  const words = [...names].map((name) => name.replaceAll('$', '\\$')).join('|');
  return Array.from(
    text.matchAll(new RegExp(`(?<![\\w$])(?:${words})(?![\\w$])`, 'g')),
    ({ index }) => index,
  );
}

/** The parts of a block to keep: each statement with a mention, less its blocks that have none. */
function keptSpans(
  text: string,
  block: BraceBlock,
  whole: Span,
  mentions: readonly number[],
): Span[] {
  const isNeeded = (start: number, end: number): boolean =>
    (start < whole[1] && whole[0] < end) ||
    (mentions[firstIndexFrom(mentions, start)] ?? Infinity) < end;
  if (whole[0] <= block.start && block.end <= whole[1]) return [[block.start, block.end]];
  const spans: Span[] = [];
  const bounds = [block.start, ...block.declarationStarts, block.end];
  let next = 0;
  for (let index = 1; index < bounds.length; index++) {
    const end = bounds[index]!;
    let from = bounds[index - 1]!;
    if (!isNeeded(from, end)) {
      const mention = mentions[firstIndexFrom(mentions, end)] ?? Infinity;
      const nextNeeded = end <= whole[0] ? Math.min(mention, whole[0]) : mention;
      index = Math.max(index, firstIndexFrom(bounds, nextNeeded) - 1);
      continue;
    }
    for (let child; (child = block.children[next]) && child.start <= end; next++) {
      // A template's `${}` can't be empty, and a short block may be a pattern or a list of imports.
      if (
        child.start < from ||
        text[child.start - 2] === '$' ||
        child.declarationStarts.length === 0
      )
        continue;
      spans.push([from, child.start]);
      if (isNeeded(child.start, child.end))
        for (const span of keptSpans(text, child, whole, mentions)) spans.push(span);
      from = child.end;
    }
    spans.push([from, end]);
  }
  return spans;
}
