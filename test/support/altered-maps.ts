// Source maps that are deliberately coarse, too fine, or off.
import { decode, encode } from '@jridgewell/sourcemap-codec';

const withSegments =
  (change) =>
  ({ code, map }) => ({
    code,
    map: { ...map, mappings: encode(change(decode(map.mappings), code.split('\n'))) },
  });

const moveSource = (lines, columns) =>
  withSegments((rows) =>
    rows.map((row) =>
      row.map(([column, source, line, sourceColumn, ...name]) =>
        source === undefined
          ? [column]
          : [column, source, Math.max(0, line + lines), sourceColumn + columns, ...name],
      ),
    ),
  );

/** Each takes and gives `{ code, map }`. These keep the map true, however little it says. */
export const TRUE_MAPS = {
  full: (built) => built,
  'without names': withSegments((rows) =>
    rows.map((row) => row.map((segment) => segment.slice(0, 4))),
  ),
  'for each character': withSegments((rows, lines) =>
    rows.map((row, index) =>
      row.flatMap((segment, at) => {
        const [column, source, line, sourceColumn] = segment;
        const token = /^[\w$]*/.exec(lines[index].slice(column, row[at + 1]?.[0]))[0];
        const inner = source === undefined ? '' : token.slice(1);
        return [
          segment,
          ...[...inner].map((_, n) => [column + n + 1, source, line, sourceColumn + n + 1]),
        ];
      }),
    ),
  ),
  'with lines only': withSegments((rows) =>
    rows.map((row) =>
      row
        .filter(({ length }) => length > 1)
        .slice(0, 1)
        .map(([, source, line]) => [0, source, line, 0]),
    ),
  ),
  'with every token at the start of its line': withSegments((rows) =>
    rows.map((row) =>
      row.map((segment) => (segment.length > 1 ? [...segment.slice(0, 3), 0] : segment)),
    ),
  ),
};

/** These make the map false. The regular program's calls are 13 columns apart. */
export const FALSE_MAPS = {
  'a line down in the source': moveSource(1, 0),
  'a line up in the source': moveSource(-1, 0),
  'a call to the right in the source': moveSource(0, 13),
  'a line added to the code': ({ code, map }) => ({ code: `\n${code}`, map }),
  'a line added to the map': ({ code, map }) => ({
    code,
    map: { ...map, mappings: `;${map.mappings}` },
  }),
  'lines only, and a line down': (built) => moveSource(1, 0)(TRUE_MAPS['with lines only'](built)),
};
