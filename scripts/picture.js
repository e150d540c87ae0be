// Draws the pictures in docs/ from real runs of the examples.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';

const COLORS = { 31: '#ff7b72', 32: '#7ee787', 33: '#e3b341', 35: '#d2a8ff', 36: '#79c0ff' };
const LINE_HEIGHT = 19;

const cwd = mkdtempSync(join(tmpdir(), 'picture-'));
cpSync('examples/crash', join(cwd, 'src'), { recursive: true });
buildSync({
  absWorkingDir: cwd,
  entryPoints: ['src/order.ts'],
  outfile: 'dist/app.js',
  format: 'cjs',
  minify: true,
  sourcemap: true,
});
const run = (parameters, more) =>
  spawnSync(process.execPath, parameters, { cwd, encoding: 'utf8', ...more });
const command = (parameters, more) =>
  run([resolve('dist/cli.js'), ...parameters], {
    env: { FORCE_COLOR: '1', PATH: process.env.PATH },
    ...more,
  });
const mapped = command(['--context', '1'], { input: run(['dist/app.js']).stderr }).stdout;
symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction');
// Node's own text for the error follows the empty line.
const [watched] = command(['run', '--', 'npx', 'tsx', 'src/bill.ts']).stderr.split('\n\n');
rmSync(cwd, { recursive: true });

function spans(line) {
  const style = { fill: '#e6edf3', weight: 'normal' };
  return line.split('\x1b[').map((part, index) => {
    const code = index === 0 ? undefined : parseInt(part);
    if (code === 1) style.weight = 'bold';
    if (code === 22) style.weight = 'normal';
    if (code !== undefined && code !== 1)
      style.fill = COLORS[code] ?? (code === 2 ? '#8b949e' : '#e6edf3');
    const text = part
      .slice(index === 0 ? 0 : part.indexOf('m') + 1)
      .replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
    return text && `<tspan fill="${style.fill}" font-weight="${style.weight}">${text}</tspan>`;
  });
}

function draw(file, width, typed, output) {
  const lines = `$ ${typed}\n${output}`.trimEnd().split('\n');
  const rows = lines.map(
    (line, index) =>
      `<text x="14" y="${(index + 1.4) * LINE_HEIGHT}" xml:space="preserve">${spans(line).join('')}</text>`,
  );
  const size = `width="${width}" height="${(lines.length + 1.2) * LINE_HEIGHT}"`;
  writeFileSync(
    file,
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">\n<rect ${size} rx="6" fill="#0d1117"/>\n${rows.join('\n')}\n</svg>\n`,
  );
}

draw('docs/whereami.svg', 700, 'node dist/app.js 2>&1 | whereami --context 1', mapped);
draw('docs/run.svg', 760, 'whereami run -- npx tsx src/bill.ts', watched);
