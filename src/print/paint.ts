/** What a piece of text is. The palette decides how that looks. */
export type Role =
  'faint' | 'place' | 'name' | 'label' | 'string' | 'number' | 'keyword' | 'failure' | 'warning';

export type Paint = (role: Role, text: string) => string;

export const unpainted: Paint = (_role, text) => text;

const VALUE_TOKEN =
  /((?<!\w)(?:'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\\n])*`))|(?<![^\s[(])(?:(-?\d[\d.]*(?:e[+-]\d+)?n?|true|false|NaN|-?Infinity)|null|undefined)(?![^\s,\])])/g;

/** Colours a value that is already text, and already free of escapes of its own. */
export function paintValue(text: string, paint: Paint): string {
  if (paint === unpainted) return text;
  return text.replace(VALUE_TOKEN, (token, string?: string, number?: string) =>
    paint(string ? 'string' : number ? 'number' : 'faint', token),
  );
}
