// Finds where tags and JavaScript expressions end in markup, which the parser can't read.
import type { Span } from './outline.js';

export interface Attribute extends Span {
  readonly name: string;
  /** The value, without its quotes. It is empty if there is none. */
  readonly value: Span;
  readonly isQuoted: boolean;
}

export interface StartTag extends Span {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  /** It closes itself, or is of an element that has no content, such as `<br>`. */
  readonly isEmpty: boolean;
}

/**
 * Reads any code that starts at an offset in a tag and returns its end, or else returns the offset.
 * `isInQuotes` says whether the offset is in a quoted value.
 */
export type ReadCode = (offset: number, isInQuotes: boolean) => number;

const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
const TAG_NAME = /<([a-zA-Z][^\s/>]*|(?=>))/y;
const BETWEEN_ATTRIBUTES = /(?:\s|\/\/.*|\/\*[^]*?\*\/|\/(?!>))*/y;
const STRING_OR_COMMENT = /"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\//y;
const REGULAR_EXPRESSION = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//y;
const TEMPLATE_TEXT = /(?:\\[^]|\$(?!\{)|[^`\\$])*/y;
const OTHER_TOKEN = /[\w$\u0080-\uffff]+|=>|\+\+|--|[^]/y;
const BEFORE_OPERAND = /^(?:[-+*/%^~(,=:[!&|?{};<>]|=>|return|typeof|case|else|await|yield|)$/;

/** The match of a sticky pattern at an offset, or of a global one from there on. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The offset after that match, or `offset` if there is none. */
export function skip(pattern: RegExp, text: string, offset: number): number {
  return matchAt(pattern, text, offset) ? pattern.lastIndex : offset;
}

/** The offset of the next `needle`, or the end of the text. */
export function find(needle: string, text: string, offset: number): number {
  const index = text.indexOf(needle, offset);
  return index < 0 ? text.length : index;
}

export function skipHtmlComment(text: string, offset: number): number {
  return skip(/<!--[^]*?(?:-->|$)/y, text, offset);
}

export function readEndTag(text: string, start: number): { name: string; end: number } | undefined {
  const match = matchAt(/<\/([^\s<>]*)\s*>/y, text, start);
  return match ? { name: match[1]!, end: start + match[0].length } : undefined;
}

export function readStartTag(
  text: string,
  start: number,
  readCode: ReadCode = (offset) => offset,
): StartTag | undefined {
  const name = matchAt(TAG_NAME, text, start)?.[1];
  if (name === undefined) return undefined;
  const attributes: Attribute[] = [];
  let offset = start + 1 + name.length;
  for (;;) {
    offset = skip(BETWEEN_ATTRIBUTES, text, offset);
    const end = skip(/\/?>/y, text, offset);
    if (end > offset || offset >= text.length) {
      const isEmpty = text[offset] === '/' || VOID_ELEMENT.test(name);
      return { name, start, end, attributes, isEmpty };
    }
    attributes.push(readAttribute(text, offset, readCode));
    offset = attributes.at(-1)!.end;
  }
}

function readAttribute(text: string, start: number, readCode: ReadCode): Attribute {
  const codeEnd = readCode(start, false);
  if (codeEnd > start) {
    return { name: '', start, end: codeEnd, value: { start, end: codeEnd }, isQuoted: false };
  }
  const nameEnd = skip(/[^][^\s=/>]*/y, text, start);
  const name = text.slice(start, nameEnd);
  const afterEquals = skip(/\s*=\s*/y, text, nameEnd);
  const quote = afterEquals > nameEnd ? matchAt(/["']/y, text, afterEquals)?.[0] : undefined;
  const isQuoted = quote !== undefined;
  const valueStart = isQuoted ? afterEquals + 1 : afterEquals;
  const endsValue = (offset: number): boolean =>
    isQuoted ? text[offset] === quote : matchAt(/\s|\/?>/y, text, offset) !== null;
  let end = valueStart;
  while (end < text.length && !endsValue(end)) end = Math.max(end + 1, readCode(end, isQuoted));
  return {
    name,
    start,
    end: isQuoted ? end + 1 : end,
    value: { start: valueStart, end },
    isQuoted,
  };
}

export function attributeValue(text: string, tag: StartTag, name: string): string | undefined {
  const value = tag.attributes.find((attribute) => attribute.name === name)?.value;
  return value && text.slice(value.start, value.end);
}

/** The content of an element that holds plain text, such as `<style>`, and the end of its end tag. */
export function readRawContent(text: string, tag: StartTag): { content: Span; end: number } {
  let end = tag.end;
  while (!tag.isEmpty && end < text.length) {
    end = find('</', text, end);
    const endTag = readEndTag(text, end);
    if (endTag?.name === tag.name) return { content: { start: tag.end, end }, end: endTag.end };
    end = Math.min(end + 1, text.length);
  }
  return { content: { start: tag.end, end }, end };
}

/** The end of an element whose content is markup without code, which may nest the same element. */
export function skipElement(text: string, tag: StartTag): number {
  let offset = tag.end;
  for (let depth = tag.isEmpty ? 0 : 1; depth > 0 && offset < text.length;) {
    offset = find('<', text, offset);
    const [inner, endTag] = [readStartTag(text, offset), readEndTag(text, offset)];
    if (inner?.name === tag.name && !inner.isEmpty) depth++;
    if (endTag?.name === tag.name) depth--;
    offset = (inner ?? endTag)?.end ?? Math.max(offset + 1, skipHtmlComment(text, offset));
  }
  return offset;
}

/**
 * The first offset in JavaScript at which the sticky pattern `stop` matches outside any bracket,
 * string, comment and regular expression. In `f({ a: '}' }) } b`, a `}` is found only before `b`.
 *
 * @param readMarkup For a language with markup in its expressions. It gets the offset of a `<` where
 * an operand is expected, and returns the end of the markup, or that offset if none starts there.
 */
export function findInCode(
  text: string,
  start: number,
  stop: RegExp,
  readMarkup?: (offset: number) => number,
): number {
  let [offset, depth, previous] = [start, 0, ''];
  while (offset < text.length && !(depth === 0 && matchAt(stop, text, offset))) {
    let end = skip(STRING_OR_COMMENT, text, offset);
    const isComment = end > offset && text[offset] === '/';
    if (text[offset] === '`') end = skipTemplate(text, offset, readMarkup);
    if (end === offset && BEFORE_OPERAND.test(previous)) {
      end =
        text[offset] === '<'
          ? (readMarkup?.(offset) ?? offset)
          : skip(REGULAR_EXPRESSION, text, offset);
    }
    if (end === offset) end = skip(OTHER_TOKEN, text, offset);
    const token = text.slice(offset, end);
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    // A `!` after an operand asserts that it is not null, so what is expected next stays the same.
    if (!isComment && token !== '!' && token.trim() !== '') previous = token;
    offset = end;
  }
  return Math.min(offset, text.length);
}

/** The end of the template literal that starts at an offset. */
export function skipTemplate(
  text: string,
  start: number,
  readMarkup?: (offset: number) => number,
): number {
  let offset = skip(TEMPLATE_TEXT, text, start + 1);
  while (text[offset] === '$') {
    offset = skip(TEMPLATE_TEXT, text, findInCode(text, offset + 2, /\}/y, readMarkup) + 1);
  }
  return Math.min(offset + 1, text.length);
}
