import { jsonLine } from '../print/text.js';

/**
 * The places just inside the names that builds replace by searching the text, as Nitro does with
 * `typeof window` and Rollup's replace plugin with `process.env.NODE_ENV` or `__DEV__`.
 */
const INSIDE_REPLACED_NAME =
  /(?<=\b(?=typeof |(?:process|import|global|globalThis|window)\.|__[A-Z])\w)/;

/**
 * JSON data as one line of code. For a component's markup it has no `"`, `'`, `<`, `&`, `;` or `}}`,
 * so that it is valid in any attribute: `{ a: { b: "it's" } }` gives ``{a:{b:`it\u0027s` } }``.
 */
export function literalOf(value: unknown, isInMarkup: boolean): string {
  const inner = (each: unknown): string => literalOf(each, isInMarkup);
  const quote = isInMarkup ? quoteForMarkup : quoteForScript;
  if (typeof value === 'string') {
    // An escape would not hide such a name, since a compiler may print the string again without it.
    const parts = value.split(INSIDE_REPLACED_NAME);
    return parts.length > 1 ? `[${parts.map(quote).join()}].join(${quote('')})` : quote(value);
  }
  if (Array.isArray(value)) return `[${value.map(inner).join()}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  const properties = Object.entries(value).map(
    ([key, each]) => `${isInMarkup ? keyForMarkup(key) : quote(key)}:${inner(each)}`,
  );
  return `{${properties.join()}${isInMarkup ? ' ' : ''}}`;
}

/** `<` is escaped, since `</script>` would end a component's script. */
function quoteForScript(text: string): string {
  return jsonLine(text).replaceAll('<', '\\u003c');
}

function quoteForMarkup(text: string): string {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `\`${text.replace(/[^\w ./()[\],+-]/g, escape)}\``;
}

function keyForMarkup(key: string): string {
  return /^[a-z$]+$/.test(key) ? key : `[${quoteForMarkup(key)}]`;
}
