// Decodes `mappings` into one flat array. An array for each entry, as libraries make them, takes
// several times as long for a large map, most of it in the garbage collector. All numbers start at 0.

export interface Entries {
  /** `FIELDS` numbers for each entry: column, source, source line, source column, name; -1 if absent. */
  readonly fields: Int32Array;
  /** The index of each line's first entry, and then the number of entries. */
  readonly lineStarts: readonly number[];
}

export const FIELDS = 5;

const DIGITS = new Uint8Array(128);
[...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].forEach((digit, value) => {
  DIGITS[digit.charCodeAt(0)] = value;
});
const COMMA = 44;
const SEMICOLON = 59;

export function decodeEntries(mappings: string): Entries {
  // An entry takes at least two characters, and pages that are never written cost nothing.
  const fields = new Int32Array(((mappings.length >> 1) + 1) * FIELDS);
  const lineStarts = [0];
  const running = new Int32Array(FIELDS);
  let count = 0;
  let field = 0;
  let value = 0;
  let shift = 0;
  let isSorted = true;
  for (let index = 0; index <= mappings.length; index++) {
    const code = index < mappings.length ? mappings.charCodeAt(index) : SEMICOLON;
    if (code !== COMMA && code !== SEMICOLON) {
      const digit = DIGITS[code]!;
      if (shift < 32) value |= (digit & 31) << shift;
      shift += 5;
      if (digit & 32) continue;
      if (field === 0 && value & 1) isSorted = false;
      running[field++]! += value & 1 ? -(value >>> 1) : value >>> 1;
      value = shift = 0;
      continue;
    }
    if (field > 0) {
      const present = field < 4 ? 1 : field;
      for (let each = 0; each < FIELDS; each++)
        fields[count * FIELDS + each] = each < present ? running[each]! : -1;
      count++;
    }
    field = value = shift = 0;
    if (code === COMMA) continue;
    if (!isSorted) sortEntries(fields.subarray(lineStarts.at(-1)! * FIELDS, count * FIELDS));
    lineStarts.push(count);
    running[0] = 0;
    isSorted = true;
  }
  return { fields: fields.subarray(0, count * FIELDS), lineStarts };
}

function sortEntries(line: Int32Array): void {
  const entries = Array.from({ length: line.length / FIELDS }, (_, index) =>
    line.slice(index * FIELDS, (index + 1) * FIELDS),
  );
  entries
    .sort((left, right) => left[0]! - right[0]!)
    .forEach((entry, index) => line.set(entry, index * FIELDS));
}

/** The index of the first entry of a line whose column is at least `column`, or of the line's end. */
export function firstEntryFrom(
  { fields, lineStarts }: Entries,
  line: number,
  column: number,
): number {
  let [low, high] = [lineStarts[line]!, lineStarts[line + 1]!];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (fields[middle * FIELDS]! < column) low = middle + 1;
    else high = middle;
  }
  return low;
}
