// Finds the comment that links a script to its source map, as ECMA-426 does without parsing.
import { memoize } from '../shared/cache.js';
import type { SourceText } from '../shared/position.js';

const MARKER = 'sourceMappingURL=';
/** Closing comments may mention the marker, but a limit keeps the search linear in any text. */
const MAXIMUM_MARKERS = 16;

/**
 * The URL in a script's closing `sourceMappingURL` comment, with a `data:` or `file:` scheme in
 * lower case. A comment before code is no link. Unlike the standard, this accepts a URL with
 * spaces, since many tools write a plain path.
 */
export const mapLinkOf = memoize(({ text }: SourceText): string | undefined => {
  let marker = text.length;
  for (let count = 0; count < MAXIMUM_MARKERS && marker > 0; count++) {
    marker = text.lastIndexOf(MARKER, marker - 1);
    const link = marker < 0 ? undefined : linkAt(text, marker);
    if (link) return link.replace(/^(?:data|file):/i, (scheme) => scheme.toLowerCase());
  }
  return undefined;
});

function linkAt(text: string, marker: number): string | undefined {
  const start = text.slice(0, marker).trimEnd().length - '//#'.length;
  const opening = /^\/(?:(?<line>\/)[#@][^\S\r\n\u2028\u2029]*|\*[#@]\s*)$/.exec(
    text.slice(Math.max(0, start), marker),
  );
  if (!opening) return undefined;
  const rest = text.slice(marker + MARKER.length);
  const isLineComment = opening.groups!['line'] !== undefined;
  const length = isLineComment ? rest.search(/[\r\n\u2028\u2029]|$/) : rest.indexOf('*/');
  if (length < 0 || !hasNoCode(rest.slice(isLineComment ? length : length + 2))) return undefined;
  const link = rest.slice(0, length).trim();
  if (link.includes('*/') || mayBeEnclosed(text.slice(0, start), rest)) return undefined;
  // Like Node, this leaves out a remark after the URL. In base64, two slashes are data.
  return /^data:/i.test(link) ? link : link.split(/\s\/[/*]/, 1)[0]!.trimEnd();
}

/** Closing brackets don't count as code, because runners end their wrapper after the comment. */
function hasNoCode(text: string): boolean {
  const ignored = /[\s});]+|\/\/.*|\/\*[^]*?\*\//y;
  while (ignored.lastIndex < text.length) if (!ignored.test(text)) return false;
  return true;
}

/**
 * Whether what looks like a comment may be part of a string, a template or another comment, given
 * the text on each side. A literal needs its quote on both sides, and only a template spans lines.
 */
function mayBeEnclosed(before: string, after: string): boolean {
  const line = before.slice(logicalLineStart(before));
  return (
    (after.includes('`') && before.includes('`')) ||
    ['"', "'"].some((quote) => line.includes(quote) && after.includes(quote)) ||
    /^(?:[^'"`/]*|\s*\/\*[^*]*\*\/\s*)\/\//.test(line)
  );
}

/** Where the last line of a text starts. A backslash joins two lines, as it does in a string. */
function logicalLineStart(text: string): number {
  for (let index = text.length - 1; index >= 0; index--) {
    if (!'\r\n\u2028\u2029'.includes(text[index]!)) continue;
    const terminator = text.startsWith('\r\n', index - 1) ? index - 1 : index;
    if (text[terminator - 1] !== '\\') return index + 1;
  }
  return 0;
}
