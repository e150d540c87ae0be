// The code of a Vue, Svelte or Astro file, as the pieces of one program that the parser can read.

/** From `start` up to, and not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A span of the file. The program holds `text` in its place, or else the span's own text. */
export interface Piece extends Span {
  readonly text?: string;
}

export interface MarkupExpression extends Span {
  /** Its names are those of the scripts, and there is a way to write other code in its place. */
  readonly isEditable: boolean;
}

export interface Outline {
  /** `js`, `ts` or `tsx`. */
  language: string;
  /** The scripts whose names the markup sees, the outer one first. */
  readonly scripts: Span[];
  /** The scripts that are modules of their own, as Astro's `<script>` elements are. */
  readonly separateScripts: Span[];
  /** The markup as statements, with a block for each element. */
  readonly markup: Piece[];
  readonly expressions: MarkupExpression[];
  /** The names of the elements and blocks that are open at the end of `markup`, outermost first. */
  readonly open: string[];
}

export function emptyOutline(language: string): Outline {
  return { language, scripts: [], separateScripts: [], markup: [], expressions: [], open: [] };
}

/** Text that the program needs at an offset, and that the file does not have. */
export function inserted(text: string, offset: number): Piece {
  return { text, start: offset, end: offset };
}

/** `code` is the content of `span`. The line break ends a `//` comment in it. */
export function enclosed(
  before: string,
  span: Span,
  after: string,
  code: Piece[] = [span],
): Piece[] {
  return [inserted(before, span.start), ...code, inserted(`\n${after}`, span.end)];
}

/** Adds the code of a span as a statement, with the text that makes it one. */
export function addStatement(outline: Outline, before: string, span: Span, after: string): void {
  outline.markup.push(...enclosed(before, span, after));
  outline.expressions.push({ ...span, isEditable: true });
}

/** An array literal accepts all that markup has between braces, even a spread or only a comment. */
export function addExpression(outline: Outline, span: Span): void {
  addStatement(outline, '[', span, '];');
}

export function openScope(outline: Outline, name: string, offset: number): void {
  outline.open.push(name);
  outline.markup.push(inserted('{', offset));
}

/** Closes the innermost scope of this name, and with it any element whose end tag was left out. */
export function closeScope(outline: Outline, name: string, offset: number): void {
  const depth = outline.open.lastIndexOf(name);
  if (depth >= 0) closeScopesFrom(outline, depth, offset);
}

export function closeScopesFrom(outline: Outline, depth: number, offset: number): void {
  outline.markup.push(...outline.open.splice(depth).map(() => inserted('}', offset)));
}
