import { readFileSync } from 'node:fs';
import { TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mappingAt, parseSourceMap } from '../../src/source/source-map.ts';

test.each(['trace-mapping/dist/trace-mapping.umd.js.map', 'gen-mapping/dist/gen-mapping.mjs.map'])(
  '%s decodes as trace-mapping decodes it',
  (name) => {
    const text = readFileSync(`node_modules/@jridgewell/${name}`, 'utf8');
    const [ours, theirs] = [parseSourceMap(text, ''), new TraceMap(text)];
    fc.assert(
      fc.property(fc.nat(600), fc.nat(100), (line, column) => {
        const segment = traceSegment(theirs, line, column);
        const expected =
          segment?.length > 1
            ? [segment[1], { line: segment[2] + 1, column: segment[3] + 1 }]
            : undefined;
        const found = mappingAt(ours, { line: line + 1, column: column + 1 });
        expect(found && [found.source, found.position]).toEqual(expected);
      }),
      { seed: 7, numRuns: 3000 },
    );
  },
);
