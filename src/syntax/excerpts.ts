// Parsing megabytes to name one frame takes seconds. This parses only the statements around a place.
import { memoize } from '../shared/cache.js';
import type { SourceText } from '../shared/position.js';
import { type BraceBlock, scanBlocks } from './blocks.js';
import { hasSyntaxError, parse, type Tree } from './parse.js';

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
