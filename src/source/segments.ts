// Decodes a map's `mappings` into one flat array, in which lines and columns start at 0.
//
// trace-mapping has a decoder too, but it allocates an array for each segment and reports no damage.
// This one is kept because it is more than twice as good on a large map: it takes about a fifth of the
// time and of the peak memory. `npm run bench -- maps` compares the two.

export interface Segments {
  /**
   * `SEGMENT_FIELDS` numbers for each segment: its generated column, source index, source line,
   * source column and name index. A field that the segment lacks is -1.
   */
  readonly fields: Int32Array;
  /** The index of each generated line's first segment, followed by the number of segments. */
  readonly lineStarts: readonly number[];
  /** The first way in which the mappings break ECMA-426, if they do. */
  readonly violation: string | undefined;
}

export const SEGMENT_FIELDS = 5;

const BASE64_DIGITS = new Uint8Array(128);
[...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].forEach((digit, value) => {
  BASE64_DIGITS[digit.charCodeAt(0)] = value;
});
const COMMA = 44;
const SEMICOLON = 59;
/** A digit holds five bits of a number, and a sixth that says whether another digit follows. */
const VALUE_BITS = 31;
const CONTINUATION_BIT = 32;
const OUT_OF_RANGE = 'a number in its "mappings" is out of range';

/**
 * Semicolons separate lines, and commas separate segments. Each field is a base64 VLQ, with its sign
 * in the lowest bit, that is added to the same field of the segment before. Only the generated column
 * starts again on each line. So `AAAA,IAAE;CACA` gives these segments:
 *
 *     line 0: [0, 0, 0, 0, -1], [4, 0, 0, 2, -1]
 *     line 1: [1, 0, 1, 2, -1]
 *
 * Invalid mappings are decoded as far as possible. The two counts serve only to check the indexes.
 */
export function decodeSegments(mappings: string, sourceCount: number, nameCount: number): Segments {
  // A segment takes at least two characters, and memory that is never written to costs nothing.
  const fields = new Int32Array(((mappings.length >> 1) + 1) * SEGMENT_FIELDS);
  const lineStarts = [0];
  const current = new Int32Array(SEGMENT_FIELDS);
  let violation: string | undefined;
  let count = 0;
  let field = 0;
  let value = 0;
  let shift = 0;
  let isSorted = true;
  for (let index = 0; index <= mappings.length; index++) {
    const code = index < mappings.length ? mappings.charCodeAt(index) : SEMICOLON;
    if (code !== COMMA && code !== SEMICOLON) {
      const digit = BASE64_DIGITS[code]!;
      const bits = digit & VALUE_BITS;
      // A number has 32 bits, so its seventh digit may use two, and any later digit none.
      if (shift >= 30 && bits > (shift === 30 ? 3 : 0)) violation ??= OUT_OF_RANGE;
      if (shift < 32) value |= bits << shift;
      shift += 5;
      if (digit & CONTINUATION_BIT) continue;
      if (value & 1) {
        // The standard reads a negative zero as -2^31.
        if (value === 1) violation ??= OUT_OF_RANGE;
        if (field === 0) isSorted = false;
        current[field]! -= value >>> 1;
      } else current[field]! += value >>> 1;
      if (current[field]! < 0) violation ??= 'a segment has a negative position or index';
      field++;
      value = shift = 0;
      continue;
    }
    if (shift > 0) violation ??= 'a number in its "mappings" is cut off';
    if (field > 0) {
      violation ??= segmentViolation(current, field, sourceCount, nameCount);
      const at = count * SEGMENT_FIELDS;
      fields[at] = current[0]!;
      fields[at + 1] = field < 4 ? -1 : current[1]!;
      fields[at + 2] = field < 4 ? -1 : current[2]!;
      fields[at + 3] = field < 4 ? -1 : current[3]!;
      fields[at + 4] = field < 5 ? -1 : current[4]!;
      count++;
    } else if (code === COMMA || mappings.charCodeAt(index - 1) === COMMA) {
      violation ??= 'a segment is empty';
    }
    field = value = shift = 0;
    if (code === COMMA) continue;
    if (!isSorted)
      sortSegments(fields.subarray(lineStarts.at(-1)! * SEGMENT_FIELDS, count * SEGMENT_FIELDS));
    lineStarts.push(count);
    current[0] = 0;
    isSorted = true;
  }
  return { fields: fields.subarray(0, count * SEGMENT_FIELDS), lineStarts, violation };
}

function segmentViolation(
  segment: Int32Array,
  length: number,
  sourceCount: number,
  nameCount: number,
): string | undefined {
  if (length === 1) return undefined;
  if (length !== 4 && length !== 5) return `a segment has ${length} fields instead of 1, 4 or 5`;
  if (segment[1]! >= sourceCount) return 'a segment points past the end of "sources"';
  if (length === 5 && segment[4]! >= nameCount) return 'a segment points past the end of "names"';
  return undefined;
}

function sortSegments(line: Int32Array): void {
  const segments = Array.from({ length: line.length / SEGMENT_FIELDS }, (_, index) =>
    line.slice(index * SEGMENT_FIELDS, (index + 1) * SEGMENT_FIELDS),
  );
  segments
    .sort((left, right) => left[0]! - right[0]!)
    .forEach((segment, index) => line.set(segment, index * SEGMENT_FIELDS));
}

/**
 * The index of a line's first segment at or after `column`. If there is none, it is the index just
 * past the line's last segment.
 */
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
