// Our decoder of `mappings` against trace-mapping's. Ours stays only while it is twice as good in
// time or in memory.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { buildCompiler } from './builds.js';
import { folder, median, node, reportRatio, write } from './support.js';

const require = createRequire(import.meta.url);

buildCompiler('maps/app.js');
// The JSON is parsed here, because both decoders need that equally and it would hide their peaks.
const { mappings, sources, names } = JSON.parse(
  readFileSync(join(folder, 'maps/app.js.map'), 'utf8'),
);
write('mappings.txt', mappings);
buildSync({
  entryPoints: ['src/source/segments.ts'],
  outfile: join(folder, 'segments.cjs'),
  format: 'cjs',
});

/** A program that decodes once, as the command does, and prints the time and the growth of peak memory. */
const program = (name, library, countSegments) =>
  write(
    name,
    `const library = require(${JSON.stringify(library)});
    const mappings = require('fs').readFileSync('mappings.txt', 'latin1');
    const before = process.memoryUsage.rss();
    const start = performance.now();
    const segments = ${countSegments};
    const milliseconds = performance.now() - start;
    const megabytes = (peakBytes() - before) / 1e6;
    console.log(JSON.stringify({ segments, milliseconds, megabytes }));
    ${peakBytes}`,
  );

/** On Linux, `maxRSS` starts at the size of the parent process, so the kernel's own figure is read. */
function peakBytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS * 1024;
  return /VmHWM:\s*(\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1] * 1024;
}

const programs = [
  program(
    'ours.cjs',
    './segments.cjs',
    `library.decodeSegments(mappings, ${sources.length}, ${names.length}).lineStarts.at(-1)`,
  ),
  program(
    'theirs.cjs',
    require.resolve('@jridgewell/trace-mapping'),
    `library.decodedMappings(new library.TraceMap({ version: 3, sources: [], mappings }))
      .reduce((count, line) => count + line.length, 0)`,
  ),
];
const rounds = Array.from({ length: 9 }, () =>
  programs.map((file) => JSON.parse(node([file]).stdout)),
);
const medians = (field) =>
  programs.map((_, side) => median(rounds.map((round) => round[side][field])));

const [segments, theirSegments] = medians('segments');
if (segments !== theirSegments) throw new Error(`${segments} segments against ${theirSegments}`);
for (const [name, field, unit] of [
  ['time', 'milliseconds', 'ms'],
  ['peak memory', 'megabytes', 'MB'],
]) {
  const [ours, theirs] = medians(field);
  reportRatio(`trace-mapping against ours, ${segments} segments: ${name}`, theirs, ours, unit, {
    least: 2,
  });
}
