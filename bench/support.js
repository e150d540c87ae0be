import { spawnSync } from 'node:child_process';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

/** A scratch project that can import this package and its peers. */
export const folder = mkdtempSync(join(tmpdir(), 'whereami-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
mkdirSync(join(folder, 'node_modules'));
symlinkSync(resolve('.'), join(folder, 'node_modules/whereami-ts'), 'junction');

export function link(name) {
  symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name), 'junction');
}

export function write(name, text) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
  return name;
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

// Extra certificates slow the start of every Node process, which would flatter each ratio.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

/** Runs Node with standard error sent to a file. */
export function node(parameters, { input, output, expectedStatus = 0, cwd = folder } = {}) {
  const open = (name, mode) => openSync(join(folder, name), mode);
  const stdio = [
    input ? open(input, 'r') : 'ignore',
    output ? open(output, 'w') : 'pipe',
    open('stderr.txt', 'w'),
  ];
  const start = performance.now();
  const { status, stdout } = spawnSync(process.execPath, parameters, {
    cwd,
    env,
    stdio,
    encoding: 'utf8',
  });
  const milliseconds = performance.now() - start;
  stdio.filter(Number.isInteger).forEach((descriptor) => closeSync(descriptor));
  if (status !== expectedStatus)
    throw new Error(readFileSync(join(folder, 'stderr.txt'), 'utf8').slice(-2000));
  return { milliseconds, stdout };
}

/** The median of each measurement. They take turns, so that a noisy moment is shared. */
export function inTurns(rounds, measurements) {
  const samples = Array.from({ length: rounds }, () =>
    Object.values(measurements).map((measure) => measure()),
  );
  return Object.fromEntries(
    Object.keys(measurements).map((name, index) => [
      name,
      median(samples.map((round) => round[index])),
    ]),
  );
}

/** Nanoseconds for one run of each statement, in one warm process. `cases` maps a name to [statement, runs]. */
export function warm(prelude, cases) {
  const loops = Object.entries(cases).map(
    ([name, [statement, runs]]) => `${name}: () => {
      const start = performance.now();
      for (let index = 0; index < ${runs}; index++) {
        ${statement};
      }
      return ((performance.now() - start) * 1e6) / ${runs};
    }`,
  );
  const script = `${prelude}\nconst median = ${median};\n${inTurns}\nconsole.log(JSON.stringify(inTurns(15, { ${loops.join(',\n')} })));`;
  return JSON.parse(node([write('warm.cjs', script)]).stdout);
}

const short = (number) => String(Number(number.toPrecision(3)));

/** Prints one row. `target` is `{ most }`, `{ least }` or `{}`; `from` are the figures behind the value. */
export function report(name, value, target, unit, ...from) {
  const holds = value <= (target.most ?? Infinity) && value >= (target.least ?? -Infinity);
  const bound = target.most ?? target.least;
  const wanted =
    bound === undefined ? '' : `${target.most === undefined ? '≥' : '≤'} ${bound}${unit}`;
  const detail =
    from.length > 0
      ? `(${from.map((each) => (typeof each === 'number' ? short(each) : each)).join(' ')})`
      : '';
  console.log(
    `${holds ? 'ok  ' : 'MISS'} ${name.padEnd(58)} ${(short(value) + unit).padStart(9)}  ${wanted.padEnd(9)} ${detail}`,
  );
}

export function reportRatio(name, ours, theirs, unit, target) {
  report(name, ours / theirs, target, '×', ours, 'against', theirs, unit);
}
