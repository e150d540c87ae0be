import type { Colorize } from '../../print/colorize.js';
import { escapeControls, widthOf } from '../../print/text.js';
import { lineStarts, type Position, type SourceText } from '../../shared/position.js';

/** Captures a comment, a string or a constant. A match with no capture is a keyword. */
const HIGHLIGHTED_TOKEN =
  /(\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*.*)|('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`)|\b(\d[\w.]*|true|false|null|undefined)\b|(?<![.\w$])(?:as|async|await|break|case|catch|class|const|continue|default|do|else|export|extends|finally|for|from|function|if|import|in|instanceof|interface|let|new|of|return|static|super|switch|this|throw|try|typeof|var|void|while|yield)(?![\w$])/g;

/** The lines around a position, numbered, with a caret under it, in at most `width` cells. */
export function renderExcerpt(
  source: SourceText,
  { line, column }: Position,
  [linesBefore, linesAfter]: readonly [before: number, after: number],
  width: number,
  paint: Colorize,
): string[] {
  const starts = lineStarts(source);
  const lineText = (number: number): string =>
    source.text.slice(starts[number - 1], starts[number]).trimEnd();
  let last = Math.min(starts.length, line + linesAfter);
  while (last > line && lineText(last) === '') last--;
  const digits = String(last).length;
  const maximumWidth = Math.max(20, width - digits - '>  | '.length);
  // If the column is too far right, every line loses the same number of characters, to stay aligned.
  const skipped =
    widthOf(printableLine(lineText(line).slice(0, column - 1))) < maximumWidth - 10
      ? 0
      : column - 1 - Math.floor(maximumWidth / 4);
  const visible = (text: string): string =>
    (skipped > 0 && text.length > skipped ? '…' : '') +
    printableLine(text.slice(skipped, skipped + maximumWidth + 1));
  const rows: string[] = [];
  for (let number = Math.max(1, line - linesBefore); number <= last; number++) {
    const gutter = `${number === line ? paint('failure', '>') : ' '} ${paint('faint', `${String(number).padStart(digits)} |`)}`;
    rows.push(
      `${gutter} ${highlightSyntax(clipToWidth(visible(lineText(number)), maximumWidth), paint)}`.trimEnd(),
    );
    if (number !== line) continue;
    const before = ' '.repeat(widthOf(visible(lineText(line).slice(0, column - 1))));
    rows.push(`  ${paint('faint', `${' '.repeat(digits)} |`)} ${before}${paint('failure', '^')}`);
  }
  return rows;
}

function printableLine(text: string): string {
  return escapeControls(text.replaceAll('\t', '  '));
}

function clipToWidth(text: string, maximumWidth: number): string {
  if (widthOf(text) <= maximumWidth) return text;
  let kept = '';
  for (const character of text) {
    if (widthOf(kept + character) >= maximumWidth) break;
    kept += character;
  }
  return `${kept}…`;
}

function highlightSyntax(text: string, paint: Colorize): string {
  return text.replace(
    HIGHLIGHTED_TOKEN,
    (token, comment?: string, string?: string, constant?: string) => {
      if (comment) return paint('faint', token);
      if (string) return paint('string', token);
      return paint(constant ? 'number' : 'keyword', token);
    },
  );
}
