// A small minified build of our own, with the frames of its real crash.
import { buildSync } from 'esbuild';
import { lineOf, project, whereamiCommand } from './project.ts';

export const SOURCE = `function weigh(grams: number): void {
  if (grams < 0) throw new RangeError('negative weight'); // throws
}
class Parcel {
  add(grams: number): void {
    weigh(grams); // calls
  }
}
export const pack = (weights: number[]) => weights.forEach((grams) => new Parcel().add(grams));
pack([-1]);
`;

export const WEIGH = { function: 'weigh', line: lineOf(SOURCE, '// throws') };
export const ADD = { function: 'Parcel.add', line: lineOf(SOURCE, '// calls') };

/** `at` holds the generated `line:column` of the first two frames. */
export function shop(options = {}) {
  const place = project({ 'src/parcel.ts': SOURCE });
  const settings = {
    entryPoints: ['src/parcel.ts'],
    outfile: 'dist/app.js',
    bundle: true,
    minify: true,
    sourcemap: true,
  };
  buildSync({ absWorkingDir: place.folder, ...settings, ...options });
  const crash = place.attempt([process.execPath, 'dist/app.js']).stderr;
  const at = [...crash.matchAll(/app\.js:(\d+:\d+)/g)].map(([, position]) => position);
  const command = whereamiCommand();
  const whereami = (flags, input = '', more = {}) =>
    place.attempt([...command, ...flags], { input, ...more });
  const traces = (input, flags = ['--maps', 'dist']) =>
    whereami(['--json', ...flags], input)
      .stdout.split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { ...place, crash, at, command, whereami, traces };
}
