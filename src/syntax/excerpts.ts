// Parsing megabytes to name one frame takes seconds. A quick pass over the braces finds where
// statements start, so that only the statements around a place need to be parsed.
import { memoize } from '../shared/cache.js';
import type { SourceText } from '../shared/position.js';
import { hasSyntaxError, parse, type Tree } from './parse.js';

/** The text between a pair of braces, or the whole file. */
interface BraceBlock {
  readonly start: number;
  end: number;
  readonly children: BraceBlock[];
  /** Offsets at which a declaration starts, directly in this block. */
  readonly declarationStarts: number[];
}

export interface Excerpt {
  readonly tree: Tree;
  /** The offset in `tree` of the place that was asked for. */
  readonly offset: number;
  /** Converts any offset in `tree` back to one in the source. */
  readonly offsetInSource: (offset: number) => number;
}

type OffsetRange = readonly [start: number, end: number];

const LARGE_SOURCE = 10_000;
/** A block that is this far from the place is emptied. Nearer ones may share the place's line. */
const KEPT_DISTANCE = 1000;

const TOKEN_START = /[{};`"'/]/g;
const STRING_OR_COMMENT = /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\//y;
const REGULAR_EXPRESSION = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//y;
const BEFORE_OPERAND = /(?:[(,=:[!&|?{};>]|\b(?:return|typeof|case))\s*$/;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$])*(?:`|\$\{)/y;
const DECLARATION_START = /\r?\n\s*(?:\/\/.*\s*)?(?:function|const|let|var|class|export) /y;

/**
 * How many more characters of each file may be parsed as excerpts. Once they add up to half the
 * file, it is cheaper to parse all of it once.
 */
const budgets = memoize(({ text }: SourceText) => ({ left: text.length / 2 }));

/** A frame asks several questions about one place, so each file keeps its latest excerpt. */
const latestExcerpts = new WeakMap<SourceText, { offset: number; excerpt: Excerpt }>();

/**
 * Parses only as much of a large file as is needed to have the right nodes around `offset`, and
 * returns that tree with the matching offset in it. At each level of braces, the declarations
 * before and after the one that holds the offset are dropped, and distant blocks are emptied. With
 * one declaration to a line:
 *
 * ```js
 * function a() {} function b() { const x = 1; const y = HERE; } function c() {} // the file
 * function b() { const y = HERE; } // what is parsed
 * ```
 *
 * A small file is parsed whole, and so is one whose excerpt has a syntax error.
 */
export function parseAround(source: SourceText, offset: number): Excerpt {
  const latest = latestExcerpts.get(source);
  if (latest?.offset === offset) return latest.excerpt;
  const excerpt = parseExcerpt(source, offset);
  if (!excerpt) return { tree: parse(source), offset, offsetInSource: (same) => same };
  latestExcerpts.set(source, { offset, excerpt });
  return excerpt;
}

function parseExcerpt(source: SourceText, offset: number): Excerpt | undefined {
  const budget = budgets(source);
  const shouldExcerpt =
    source.text.length > LARGE_SOURCE && budget.left > 0 && /\.[cm]?[jt]s$/.test(source.file);
  const root = shouldExcerpt ? scanBlocks(source) : undefined;
  if (!root) return undefined;
  const ranges = rangesAround(source.text, root, offset);
  const text = ranges.map(([start, end]) => source.text.slice(start, end)).join('');
  budget.left -= text.length;
  const tree = budget.left > 0 ? parse({ file: source.file, text }) : undefined;
  if (!tree || hasSyntaxError(tree)) return undefined;
  const offsetInSource = (inTree: number): number => {
    let rest = inTree;
    for (const [start, end] of ranges) {
      if (rest < end - start) return start + rest;
      rest -= end - start;
    }
    return ranges.at(-1)![1];
  };
  const keptBefore = ranges.map(([start, end]) => Math.max(0, Math.min(end, offset) - start));
  return { tree, offset: keptBefore.reduce((sum, length) => sum + length), offsetInSource };
}

/** The ranges to keep of a block, in order. */
function rangesAround(text: string, block: BraceBlock, offset: number): OffsetRange[] {
  let from = block.declarationStarts.findLast((start) => start <= offset) ?? block.start;
  const to = block.declarationStarts.find((start) => start > offset) ?? block.end;
  const ranges: OffsetRange[] = [];
  for (const child of block.children) {
    if (child.start < from || child.end > to) continue;
    const holdsOffset = child.start <= offset && offset < child.end;
    const isDistant = child.end < offset - KEPT_DISTANCE || child.start > offset + KEPT_DISTANCE;
    // A template's `${}` can't be empty.
    if (!holdsOffset && (!isDistant || text[child.start - 2] === '$')) continue;
    ranges.push([from, child.start]);
    if (holdsOffset) for (const range of rangesAround(text, child, offset)) ranges.push(range);
    from = child.end;
  }
  return [...ranges, [from, to]];
}

/**
 * Finds a file's nested braces without parsing it, skipping strings, comments, templates and
 * regular expressions. Returns `undefined` if they don't pair up, as when a slash was misread.
 */
const scanBlocks = memoize(({ text }: SourceText): BraceBlock | undefined => {
  const blockAt = (start: number): BraceBlock => ({
    start,
    end: text.length,
    children: [],
    declarationStarts: [],
  });
  const open = [blockAt(0)];
  const enter = (start: number): void => {
    const block = blockAt(start);
    open.at(-1)!.children.push(block);
    open.push(block);
  };
  const matchesAt = (pattern: RegExp, offset: number): boolean => {
    pattern.lastIndex = offset;
    return pattern.test(text);
  };
  // A slash starts a regular expression only where an operand is expected; elsewhere it divides.
  const expectsOperand = (offset: number): boolean =>
    BEFORE_OPERAND.test(text.slice(Math.max(0, offset - 40), offset));

  for (let next = 0; matchesAt(TOKEN_START, next);) {
    next = TOKEN_START.lastIndex;
    const index = next - 1;
    const token = text[index];
    let isInTemplate = token === '`';
    if (token === '{') {
      enter(index + 1);
    } else if (token === '}') {
      const closed = open.pop()!;
      if (open.length === 0) return undefined;
      closed.end = index;
      // The brace that closes `${` leads back into the template's text.
      isInTemplate = text[closed.start - 2] === '$';
    } else if (token !== ';' && matchesAt(STRING_OR_COMMENT, index)) {
      next = STRING_OR_COMMENT.lastIndex;
    } else if (token === '/' && expectsOperand(index) && matchesAt(REGULAR_EXPRESSION, index)) {
      next = REGULAR_EXPRESSION.lastIndex;
    }
    if (isInTemplate) {
      if (!matchesAt(TEMPLATE_TEXT, index + 1)) return undefined;
      next = TEMPLATE_TEXT.lastIndex;
      if (text[next - 1] === '{') enter(next);
    } else if ((token === '}' || token === ';') && matchesAt(DECLARATION_START, index + 1)) {
      open.at(-1)!.declarationStarts.push(index + 1);
    }
  }
  return open.length === 1 ? open[0] : undefined;
});
