/** All control characters but the line feed and the tab, and the marks that reorder text. */
// oxlint-disable-next-line no-control-regex -- finding them is the point
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
/** Built at first use: V8 expands the classes of a literal when it loads the file, which is slow. */
let widths: { none: RegExp; double: RegExp } | undefined;

/** Spells out whatever a terminal would act on. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (character) => {
    const code = character.charCodeAt(0);
    if (character === '\r') return '\\r';
    return code < 0x100 ? `\\x${hexadecimal(code, 2)}` : `\\u${hexadecimal(code, 4)}`;
  });
}

/** As `escapeControls`, for text that must also stay on its line. */
export function escapeLine(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return escapeControls(text).replaceAll('\n', '\\n');
}

/** One line of JSON, with escapes also for the control characters that JSON allows raw. */
export function jsonLine(value: unknown): string {
  const escape = (character: string): string => `\\u${hexadecimal(character.charCodeAt(0), 4)}`;
  return JSON.stringify(value).replace(CONTROLS, escape);
}

/** The terminal cells that a text takes. */
export function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  widths ??= {
    none: new RegExp(String.raw`[\p{Mn}\p{Me}\p{Cf}]`, 'gu'),
    double: new RegExp(
      String.raw`[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3fffd}]`,
      'gu',
    ),
  };
  return [...text.replace(widths.none, '').replace(widths.double, '  ')].length;
}

/** Under a longer label there would be no room left beside it. */
const WIDEST_ALIGNED_LABEL = 40;

/** Indents all lines of `text` but the first, so that they line up after `label = `. */
export function alignValue(label: string, text: string): string {
  if (!text.includes('\n')) return text;
  const width = widthOf(label);
  const indent = ' '.repeat(width <= WIDEST_ALIGNED_LABEL ? width + ' = '.length : 2);
  return text.replaceAll('\n', `\n${indent}`);
}

function hexadecimal(code: number, digits: number): string {
  return code.toString(16).toUpperCase().padStart(digits, '0');
}
