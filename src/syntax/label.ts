import { startOf, walk } from './nodes.js';
import { type Node, treeOf, ts } from './parse.js';

const GAP = /(?:\s|\/\/.*|\/\*[^]*?\*\/)+/g;
const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;

/** A node as it was typed, on one line and without comments. */
export function labelOf(node: Node): string {
  const { text } = treeOf(node);
  let label = '';
  let offset = startOf(node);
  walk(node, (inner) => {
    if (!isVerbatim(inner)) return;
    const start = startOf(inner);
    label += closeGaps(text.slice(offset, start)) + onOneLine(inner, text.slice(start, inner.end));
    offset = inner.end;
  });
  return label + closeGaps(text.slice(offset, node.end));
}

/** Tokens in which `//` starts no comment and white space has meaning. */
function isVerbatim(node: Node): boolean {
  const { FirstLiteralToken, LastTemplateToken } = ts.SyntaxKind;
  return node.kind >= FirstLiteralToken && node.kind <= LastTemplateToken;
}

function onOneLine(node: Node, text: string): string {
  if (!ts.isJsxText(node)) return text.replace(LINE_BREAK, '\\n');
  return text.replace(/\s+/g, (gap: string, offset: number) => {
    if (!/[\r\n]/.test(gap)) return gap;
    return offset === 0 || offset + gap.length === text.length ? '' : ' ';
  });
}

/** A gap with a line break or a comment in it shrinks to what one would type on a single line. */
function closeGaps(code: string): string {
  return code.replace(GAP, (gap: string, offset: number) => {
    if (/^[ \t]+$/.test(gap)) return gap.replaceAll('\t', ' ');
    const after = code.slice(offset + gap.length, offset + gap.length + 2);
    const isTight = /[([]/.test(code[offset - 1] ?? '') || /^(?:[)\],;]|\.(?!\.)|\?\.)/.test(after);
    return isTight ? '' : ' ';
  });
}
