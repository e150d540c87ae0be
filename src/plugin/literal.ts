import { jsonLine } from '../print/text.js';

/** A value as code on one line. It has no `<`, which could end a component's script. */
export function literalOf(value: unknown): string {
  return jsonLine(value).replaceAll('<', '\\u003c');
}
