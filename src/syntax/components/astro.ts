// Astro's markup declares no names, but it nests in expressions, as in `{list.map((a) => <b>{a}</b>)}`.
// Nested markup is given to the parser as a tagged template, so that a label shows it as written.
import {
  emptyOutline,
  enclosed,
  inserted,
  type Outline,
  type Piece,
  type Span,
} from './outline.js';
import {
  attributeValue,
  find,
  findInCode,
  matchAt,
  readEndTag,
  readRawContent,
  readStartTag,
  skip,
  skipElement,
  skipHtmlComment,
  skipTemplate,
} from './scan.js';

interface Expression extends Span {
  readonly code: Piece[];
}

/** A run of markup that is being read. */
interface Markup {
  readonly outline: Outline;
  readonly text: string;
  readonly expressions: Expression[];
  /** The names of its open elements, outermost first. */
  readonly open: string[];
}

const OPENING_FENCE = /(?:\s|<!--[^]*?-->)*---/y;
/** `<T,>(a) => a` and `<T extends U>(a) => a` are generic functions. */
const MARKUP_START = /\s*<(?:>|!--|[a-zA-Z][\w:.-]*(?=[\s/>])(?!\s+extends\s))/y;

export function outlineOfAstro(text: string): Outline {
  const outline = emptyOutline('ts');
  let offset = skip(OPENING_FENCE, text, 0);
  if (offset > 0) {
    // The plain search is for code whose brackets seem not to pair up.
    const fence = findInCode(text, offset, /---/y);
    const end = fence < text.length ? fence : find('\n---', text, offset);
    outline.scripts.push({ start: offset, end });
    offset = end;
  }
  const markup: Markup = { outline, text, expressions: [], open: [] };
  while (offset < text.length) offset = readNext(markup, offset);
  for (const { start, end, code } of markup.expressions) {
    outline.markup.push(...enclosed('[', { start, end }, '];', code));
    outline.expressions.push({ start, end, isEditable: true });
  }
  return outline;
}

/** Reads the next tag, comment or expression, and returns its end. */
function readNext(markup: Markup, offset: number): number {
  const { text, open } = markup;
  const start = matchAt(/[<{]/g, text, offset)?.index;
  if (start === undefined) return text.length;
  if (text[start] === '{') return readExpression(markup, start);
  const endTag = readEndTag(text, start);
  if (!endTag) return readElementStart(markup, start);
  if (open.includes(endTag.name)) open.length = open.lastIndexOf(endTag.name);
  return endTag.end;
}

/** Returns the offset from which to read on, which is past any content that holds no expressions. */
function readElementStart(markup: Markup, start: number): number {
  const { text, outline } = markup;
  const tag = readStartTag(text, start, (offset, isInQuotes) =>
    !isInQuotes && /[{`]/.test(text[offset]!) ? readExpression(markup, offset) : offset,
  );
  if (!tag) return Math.max(start + 1, skipHtmlComment(text, start));
  // Astro sends a script with any attribute to the browser as it is, so it can't import a package.
  if (tag.name === 'script' && tag.attributes.length === 0) {
    outline.separateScripts.push(readRawContent(text, tag).content);
  }
  const isRaw = attributeValue(text, tag, 'is:raw') !== undefined;
  if (isRaw || tag.name === 'math') return skipElement(text, tag);
  if (tag.name === 'script' || tag.name === 'style') return readRawContent(text, tag).end;
  if (!tag.isEmpty) markup.open.push(tag.name);
  return tag.end;
}

/** Reads `{…}`, or the template literal that is the value of an attribute. Returns its end. */
function readExpression({ outline, text, expressions }: Markup, opening: number): number {
  const isTemplate = text[opening] === '`';
  const start = isTemplate ? opening : opening + 1;
  const code: Piece[] = [];
  let copiedUpTo = start;
  const readMarkup = (offset: number): number => {
    const nested: Markup = { outline, text, expressions: [], open: [] };
    let end = offset;
    // Elements may follow one another without a fragment around them.
    while (end < text.length && (nested.open.length > 0 || matchAt(MARKUP_START, text, end))) {
      end = readNext(nested, end);
    }
    if (end === offset) return offset;
    code.push({ start: copiedUpTo, end: offset }, ...asTemplate({ start: offset, end }, nested));
    copiedUpTo = end;
    return end;
  };
  const end = isTemplate
    ? skipTemplate(text, start, readMarkup)
    : findInCode(text, start, /\}/y, readMarkup);
  expressions.push({ start, end, code: [...code, { start: copiedUpTo, end }] });
  return isTemplate ? end : end + 1;
}

/** `<b id={a}>{c}</b>` becomes ``_`${[a]}${[c]}` ``, whose fixed parts span the markup. */
function asTemplate({ start, end }: Span, { expressions }: Markup): Piece[] {
  const pieces = [inserted('_', start)];
  let before = { text: '`', start };
  for (const expression of expressions) {
    pieces.push({ text: `${before.text}\${`, start: before.start, end: expression.start });
    pieces.push(...enclosed('[', expression, ']', expression.code));
    before = { text: '}', start: expression.end };
  }
  return [...pieces, { text: `${before.text}\``, start: before.start, end }];
}
