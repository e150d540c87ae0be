import {
  addExpression,
  addStatement,
  closeScope,
  closeScopesFrom,
  emptyOutline,
  inserted,
  openScope,
  type Outline,
  type Span,
} from './outline.js';
import {
  attributeValue,
  findInCode,
  matchAt,
  readEndTag,
  readRawContent,
  readStartTag,
  skip,
  skipHtmlComment,
  type StartTag,
} from './scan.js';
import { addScript, isForeignTemplate } from './scripts.js';

/** The name of the scope of `{#if}` and the other blocks, which no element can have. */
const BLOCK = '#';
const KEYWORD = /\s*(:else\s+if\b|[#:@/][a-z]+|(?=(?:let|const)\s))/y;

export function outlineOfSvelte(text: string): Outline {
  const outline = emptyOutline('js');
  for (let offset = 0; ;) {
    const start = matchAt(/[<{]/g, text, offset)?.index;
    if (start === undefined) break;
    offset = text[start] === '{' ? readBraces(outline, text, start) : readTag(outline, text, start);
  }
  closeScopesFrom(outline, 0, text.length);
  return outline;
}

/** Returns the offset from which to read on, which is past any content that is not markup. */
function readTag(outline: Outline, text: string, start: number): number {
  const endTag = readEndTag(text, start);
  if (endTag) {
    closeScope(outline, endTag.name, endTag.end);
    return endTag.end;
  }
  const braces: Span[] = [];
  const tag = readStartTag(text, start, (offset) => {
    if (text[offset] !== '{') return offset;
    braces.push({ start: offset + 1, end: findInCode(text, offset + 1, /\}/y) });
    return braces.at(-1)!.end + 1;
  });
  if (!tag) return Math.max(start + 1, skipHtmlComment(text, start));
  if (tag.name === 'script' && outline.open.length === 0) {
    const isModule = ['module', 'context'].some(
      (name) => attributeValue(text, tag, name) !== undefined,
    );
    addScript(outline, text, tag, !isModule);
  }
  if (tag.name === 'script' || tag.name === 'style' || isForeignTemplate(text, tag)) {
    return readRawContent(text, tag).end;
  }
  openScope(outline, tag.name, start);
  addAttributes(outline, text, tag, braces);
  if (tag.isEmpty) closeScope(outline, tag.name, tag.end);
  return tag.end;
}

function addAttributes(outline: Outline, text: string, tag: StartTag, braces: Span[]): void {
  for (const { name, start, end } of tag.attributes) {
    const own = braces.filter((span) => start <= span.start && span.end <= end);
    if (name.startsWith('let:')) {
      const pattern = own[0] ?? { start: start + 'let:'.length, end };
      addStatement(outline, 'let ', pattern, ';');
    } else {
      for (const span of own) {
        addExpression(outline, { ...span, start: skip(/\s*@attach\b/y, text, span.start) });
      }
    }
  }
}

/** Reads an expression, or a tag such as `{#each …}` or `{@const …}`. Returns its end. */
function readBraces(outline: Outline, text: string, brace: number): number {
  const [head = '', keyword] = matchAt(KEYWORD, text, brace + 1) ?? [];
  const start = brace + 1 + head.length;
  const span = { start, end: findInCode(text, start, /\}/y) };
  if (keyword?.startsWith('/')) {
    closeScope(outline, BLOCK, span.end);
  } else if (keyword?.startsWith(':')) {
    closeScope(outline, BLOCK, brace);
    openScope(outline, BLOCK, brace);
    if (keyword.startsWith(':else')) addExpression(outline, span);
    else addNames(outline, text, span);
  } else if (keyword?.startsWith('#')) {
    openBlock(outline, text, keyword, span);
  } else if (keyword === '@const' || keyword === '') {
    addStatement(outline, keyword === '' ? ';' : 'const ', span, ';');
  } else {
    addExpression(outline, span);
  }
  return span.end + 1;
}

function openBlock(outline: Outline, text: string, keyword: string, { start, end }: Span): void {
  if (keyword === '#snippet') {
    outline.markup.push(inserted('function ', start), { start, end });
    outline.expressions.push({ start, end, isEditable: true });
    return openScope(outline, BLOCK, end);
  }
  const valueEnd = endOfBlockValue(text, keyword, start);
  addExpression(outline, { start, end: valueEnd });
  openScope(outline, BLOCK, valueEnd);
  // What is left is `as item, index (key)`, `, index` or `then result`.
  const namesStart = skip(/\s(?:as|then|catch)|,/y, text, valueEnd);
  const namesEnd = findInCode(text, namesStart, /[(}]/y);
  addNames(outline, text, { start: namesStart, end: namesEnd });
  if (namesEnd < end) addExpression(outline, { start: namesEnd, end });
}

function endOfBlockValue(text: string, keyword: string, start: number): number {
  if (keyword === '#await') return findInCode(text, start, /\s(?:then|catch)\b|\}/y);
  if (keyword !== '#each') return findInCode(text, start, /\}/y);
  // In `{#each list as Item[] as item}`, only the last `as` is Svelte's.
  let end = findInCode(text, start, /\sas\b|\}/y);
  if (text[end] === '}') return findInCode(text, start, /[,}]/y);
  for (let next = end; next < text.length && text[next] !== '}';) {
    end = next;
    next = findInCode(text, end + 1, /\sas\b|\}/y);
  }
  return end;
}

function addNames(outline: Outline, text: string, span: Span): void {
  if (text.slice(span.start, span.end).trim() !== '') addStatement(outline, 'let ', span, ';');
}
