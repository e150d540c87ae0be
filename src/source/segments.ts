// Decodes `mappings` into one flat array. An array for each entry, as libraries make them, takes
// several times as long for a large map, most of it in the garbage collector. All numbers start at 0.

export interface Segments {
  /** `FIELDS` numbers for each entry: column, source, source line, source column, name; -1 if absent. */
  readonly fields: Int32Array;
  /** The index of each line's first entry, and then the number of entries. */
  readonly lineStarts: readonly number[];
}

export const SEGMENT_FIELDS = 5;

const BASE64_DIGITS = new Uint8Array(128);
[...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].forEach((digit, value) => {
  BASE64_DIGITS[digit.charCodeAt(0)] = value;
});
const COMMA = 44;
const SEMICOLON = 59;

export function decodeSegments(mappings: string): Segments {
  // An entry takes at least two characters, and pages that are never written cost nothing.
  const fields = new Int32Array(((mappings.length >> 1) + 1) * SEGMENT_FIELDS);
  const lineStarts = [0];
  const running = new Int32Array(SEGMENT_FIELDS);
  let count = 0;
  let field = 0;
  let value = 0;
  let shift = 0;
  let isSorted = true;
  for (let index = 0; index <= mappings.length; index++) {
    const code = index < mappings.length ? mappings.charCodeAt(index) : SEMICOLON;
    if (code !== COMMA && code !== SEMICOLON) {
      const digit = BASE64_DIGITS[code]!;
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
      for (let each = 0; each < SEGMENT_FIELDS; each++)
        fields[count * SEGMENT_FIELDS + each] = each < present ? running[each]! : -1;
      count++;
    }
    field = value = shift = 0;
    if (code === COMMA) continue;
    if (!isSorted)
      sortSegments(fields.subarray(lineStarts.at(-1)! * SEGMENT_FIELDS, count * SEGMENT_FIELDS));
    lineStarts.push(count);
    running[0] = 0;
    isSorted = true;
  }
  return { fields: fields.subarray(0, count * SEGMENT_FIELDS), lineStarts };
}

function sortSegments(line: Int32Array): void {
  const entries = Array.from({ length: line.length / SEGMENT_FIELDS }, (_, index) =>
    line.slice(index * SEGMENT_FIELDS, (index + 1) * SEGMENT_FIELDS),
  );
  entries
    .sort((left, right) => left[0]! - right[0]!)
    .forEach((entry, index) => line.set(entry, index * SEGMENT_FIELDS));
}

/** The index of the first entry of a line whose column is at least `column`, or of the line's end. */
export function firstSegmentFrom(
  { fields, lineStarts }: Segments,
  line: number,
  column: number,
): number {
  let [low, high] = [lineStarts[line]!, lineStarts[line + 1]!];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (fields[middle * SEGMENT_FIELDS]! < column) low = middle + 1;
    else high = middle;
  }
  return low;
}
