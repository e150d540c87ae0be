import { jsonLine } from '../print/text.js';

/**
 * A value as one line of code. `<` is escaped, since `</script>` would end a component's script.
 */
export function literalOf(value: unknown): string {
  return jsonLine(value).replaceAll('<', '\\u003c');
}
