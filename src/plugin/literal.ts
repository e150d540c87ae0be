import { jsonLine } from '../print/text.js';

/** JSON data as one line of code, for a script or for a component's markup. */
export function literalOf(value: unknown, isInMarkup: boolean): string {
  // `</script>` would end a component's script.
  return isInMarkup ? markupLiteralOf(value) : jsonLine(value).replaceAll('<', '\\u003c');
}

/**
 * Code that is valid in any attribute and interpolation: it has no `"`, `'`, `<`, `&`, `;` or `}}`.
 * For example, `{ a: { b: "it's" } }` gives ``{a:{b:`it\u0027s` } }``.
 */
function markupLiteralOf(value: unknown): string {
  if (typeof value === 'string') return `\`${value.replace(/[^\w ./()[\],+-]/g, escaped)}\``;
  if (Array.isArray(value)) return `[${value.map(markupLiteralOf).join()}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const properties = Object.entries(value).map(
    ([key, each]) =>
      `${/^[a-z$]+$/.test(key) ? key : `[${markupLiteralOf(key)}]`}:${markupLiteralOf(each)}`,
  );
  return `{${properties.join()} }`;
}

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
