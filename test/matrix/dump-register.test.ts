import { expect, test } from 'vitest';
import { caseFiles, expectedLines } from '../support/cases.ts';
import { printed, project, tool } from '../support/project.ts';
import { bundled, compiled, node } from '../support/runners.ts';

const CRASH = `type Why = string;
async function load(why: Why) {
  await null;
  throw new Error('outer', { cause: new RangeError(why) });
}
async function main() {
  try { Buffer.alloc('x' as never); } catch (error) { console.log((error as Error).stack); }
  await load('inner');
}
main();`;

test.each([
  ['--require', compiled('commonjs', {})],
  ['--import', compiled('module', {})],
  ['--import', bundled({})],
])('%s maps stacks, and an uncaught error keeps its cause and its status', (flag, build) => {
  const place = project({ 'main.ts': CRASH });
  const { status, stdout, stderr } = place.attempt([
    node,
    flag,
    'whereami-ts/register',
    build(place).at(-1),
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^TypeError \[ERR_INVALID_ARG_TYPE\]/);
  expect(stderr).toContain(`Error: outer\n    at load (${place.path('main.ts')}:4:9)\n`);
  expect(stderr).toContain(`    at async main (${place.path('main.ts')}:8:3)`);
  expect(stderr).toContain('[cause]: RangeError: inner');
});

test('a broken map leaves the stack as it is, and a runner keeps its own mapping', () => {
  const place = project({ 'main.ts': `import 'whereami-ts/register';\n${CRASH}` });
  const command = compiled('module', {})(place);
  place.write({ 'dist/main.js.map': '{' });
  expect(place.attempt(command).stderr).toMatch(/Error: outer\n {4}at load \(file:.*dist.main.js:/);
  expect(place.attempt([tool('tsx'), 'main.ts']).stderr).toContain(
    `at load (${place.path('main.ts')}:5:9)`,
  );
});

test.each([
  ['node', compiled('module', {})],
  ['tsx', () => [node, '--import', 'tsx', 'main.ts']],
])('debug prints the same with it under %s', (_name, build) => {
  const files = caseFiles('jsx');
  const place = project(files);
  compiled('module', {})(place);
  const command = build(place).toSpliced(-1, 0, '--import', 'whereami-ts/register');
  expect(printed(place, command).toSorted()).toEqual(expectedLines(files).toSorted());
});
