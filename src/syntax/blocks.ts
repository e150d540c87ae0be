// A quick pass over a file's braces, which finds where its blocks and statements are without parsing.
import { memoize } from '../shared/cache.js';
import type { SourceText } from '../shared/position.js';

/** The text between a pair of braces, or the whole file. */
export interface BraceBlock {
  readonly start: number;
  end: number;
  readonly children: BraceBlock[];
  /** Offsets at which a statement or a member starts, directly in this block. */
  readonly declarationStarts: number[];
}

const TOKEN_START = /[{};`"'/]/g;
const STRING_OR_COMMENT = /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\//y;
const REGULAR_EXPRESSION = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//y;
const BEFORE_OPERAND = /(?:[(,=:[!&|?{};>]|\b(?:return|typeof|case))\s*$/;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$])*(?:`|\$\{)/y;
/** A word that starts a line after `;` or `}`, unless it goes on with the statement before it. */
const DECLARATION_START =
  /\r?\n\s*(?:(?:\/\/.*|\/\*(?:[^*]|\*(?!\/))*\*\/)\s*)?(?!(?:else|catch|finally|while|as|from|in|instanceof|of|satisfies|extends|implements|case|default)\b)[\w$#@]/y;

/**
 * Finds a file's nested braces without parsing it, skipping strings, comments, templates and
 * regular expressions. Returns `undefined` if they don't pair up, as when a slash was misread.
 */
export const scanBlocks = memoize(({ text }: SourceText): BraceBlock | undefined => {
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
