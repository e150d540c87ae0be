/** What a piece of text is. The palette decides how that looks. */
export type TextRole =
  'faint' | 'place' | 'name' | 'label' | 'string' | 'number' | 'keyword' | 'failure' | 'warning';

/** A `value` is a whole printed value, free of escapes of its own, whose parts get the other roles. */
export type Colorize = (role: TextRole | 'value', text: string) => string;

export const noColor: Colorize = (_role, text) => text;
