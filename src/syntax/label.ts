import { startOf, walk } from './nodes.js';
import { type Node, treeOf, ts } from './parse.js';

const SPACE_OR_COMMENTS = /(?:\s|\/\/.*|\/\*[^]*?\*\/)+/g;
const LINE_TERMINATOR = /\r\n?|[\n\u2028\u2029]/g;

/** A node's source text on one line and without comments. */
export function labelOf(node: Node): string {
  const { text } = treeOf(node);
  let label = '';
  let offset = startOf(node);
  walk(node, (inner) => {
    if (!isVerbatim(inner)) return;
    const start = startOf(inner);
    label +=
      collapseWhitespace(text.slice(offset, start)) +
      onOneLine(inner, text.slice(start, inner.end));
    offset = inner.end;
  });
  return label + collapseWhitespace(text.slice(offset, node.end));
}

/** Whether a node is a literal or a part of a template, where `//` and white space are content. */
function isVerbatim(node: Node): boolean {
  const { FirstLiteralToken, LastTemplateToken } = ts.SyntaxKind;
  return node.kind >= FirstLiteralToken && node.kind <= LastTemplateToken;
}

function onOneLine(node: Node, text: string): string {
  if (!ts.isJsxText(node)) return text.replace(LINE_TERMINATOR, '\\n');
  return text.replace(/\s+/g, (gap: string, offset: number) => {
    if (!/[\r\n]/.test(gap)) return gap;
    return offset === 0 || offset + gap.length === text.length ? '' : ' ';
  });
}

/**
 * Replaces each line break or comment with one space, or with nothing where a space would look
 * wrong: after an opening bracket, and before a closing bracket, a separator or a member access.
 */
function collapseWhitespace(code: string): string {
  return code.replace(SPACE_OR_COMMENTS, (gap: string, offset: number) => {
    if (/^[ \t]+$/.test(gap)) return gap.replaceAll('\t', ' ');
    const after = code.slice(offset + gap.length, offset + gap.length + 2);
    const isTight = /[([]/.test(code[offset - 1] ?? '') || /^(?:[)\],;]|\.(?!\.)|\?\.)/.test(after);
    return isTight ? '' : ' ';
  });
}
