// Parsing megabytes to name one frame takes seconds. A quick pass over the braces finds where
// statements start, so that only the statements around a place need to be parsed.
import { memoize } from '../shared/cache.js';
import type { SourceText } from '../shared/position.js';
import { hasSyntaxError, parse, type Tree } from './parse.js';

interface Block {
  readonly start: number;
  end: number;
  readonly children: Block[];
  /** Offsets at which a declaration starts, directly in this block. */
  readonly cuts: number[];
}

const LARGE_SOURCE = 50_000;

const TOKEN = /[{};`]|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\/|\//g;
const REGULAR_EXPRESSION = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//y;
const BEFORE_VALUE = /(?:[(,=:[!&|?{};>]|\b(?:return|typeof|case))\s*$/;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$])*(`|\$\{)/y;
const DECLARATION = /\r?\n\s*(?:\/\/.*\s*)?(?:function|const|let|var|class|export) /y;

/** Once the excerpts add up to half the file, one whole parse is the cheaper way to go on. */
const budgets = memoize(({ text }: SourceText) => ({ left: text.length / 2 }));

/** A tree that has the same nodes around `offset` as the whole file's, and the offset in it. */
export function parseAround(source: SourceText, offset: number): { tree: Tree; offset: number } {
  const budget = budgets(source);
  const isWorthIt =
    source.text.length > LARGE_SOURCE && budget.left > 0 && /\.[cm]?[jt]s$/.test(source.file);
  const root = isWorthIt ? outline(source) : undefined;
  const { before, after } = root ? cutAround(source.text, root, offset) : { before: '', after: '' };
  if (root && (budget.left -= before.length + after.length) > 0) {
    const tree = parse({ file: source.file, text: before + after });
    if (!hasSyntaxError(tree)) return { tree, offset: before.length };
  }
  return { tree: parse(source), offset };
}

function cutAround(text: string, block: Block, offset: number): { before: string; after: string } {
  const from = block.cuts.findLast((cut) => cut <= offset) ?? block.start;
  const to = block.cuts.find((cut) => cut > offset) ?? block.end;
  const child = block.children.find(({ start, end }) => start <= offset && offset < end);
  if (!child) return { before: text.slice(from, offset), after: text.slice(offset, to) };
  const { before, after } = cutAround(text, child, offset);
  return {
    before: text.slice(from, child.start) + before,
    after: after + text.slice(child.end, to),
  };
}

/** `undefined` if the braces don't pair up, as when a slash was misread. */
const outline = memoize(({ text }: SourceText): Block | undefined => {
  const blockAt = (start: number): Block => ({ start, end: text.length, children: [], cuts: [] });
  const open = [blockAt(0)];
  const enter = (start: number): void =>
    void open.push(open.at(-1)!.children[open.at(-1)!.children.push(blockAt(start)) - 1]!);
  const matchAt = (pattern: RegExp, offset: number): RegExpExecArray | null => (
    (pattern.lastIndex = offset),
    pattern.exec(text)
  );
  for (let token = matchAt(TOKEN, 0); token; token = TOKEN.exec(text)) {
    const { index, 0: mark } = token;
    let isInTemplate = mark === '`';
    if (mark === '{') enter(index + 1);
    else if (mark === '}') {
      const closed = open.pop()!;
      if (open.length === 0) return undefined;
      closed.end = index;
      isInTemplate = text[closed.start - 2] === '$';
    } else if (
      mark === '/' &&
      BEFORE_VALUE.test(text.slice(Math.max(0, index - 40), index)) &&
      matchAt(REGULAR_EXPRESSION, index)
    ) {
      TOKEN.lastIndex = REGULAR_EXPRESSION.lastIndex;
    }
    if (isInTemplate) {
      const ending = matchAt(TEMPLATE_TEXT, index + 1)?.[1];
      if (ending === undefined) return undefined;
      TOKEN.lastIndex = TEMPLATE_TEXT.lastIndex;
      if (ending === '${') enter(TOKEN.lastIndex);
    } else if ((mark === '}' || mark === ';') && matchAt(DECLARATION, index + 1))
      open.at(-1)!.cuts.push(index + 1);
  }
  return open.length === 1 ? open[0] : undefined;
});
