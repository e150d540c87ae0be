/** What a piece of text is. The palette decides how that looks. */
export type TextRole =
  'faint' | 'place' | 'name' | 'label' | 'string' | 'number' | 'keyword' | 'failure' | 'warning';

export type Colorize = (role: TextRole, text: string) => string;

export const noColor: Colorize = (_role, text) => text;

const VALUE_TOKEN =
  /((?<!\w)(?:'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\\n])*`))|(?<![^\s[(])(?:(-?\d[\d.]*(?:e[+-]\d+)?n?|true|false|NaN|-?Infinity)|null|undefined)(?![^\s,\])])/g;

/** Colours a value that is already text, and already free of escapes of its own. */
export function colorizeValue(text: string, colorize: Colorize): string {
  if (colorize === noColor) return text;
  return text.replace(VALUE_TOKEN, (token, string?: string, number?: string) =>
    colorize(string ? 'string' : number ? 'number' : 'faint', token),
  );
}
