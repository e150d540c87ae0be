import { spawnSync } from 'node:child_process';

/** The path of a program that tests need. Without it they skip, but in CI they run, and fail. */
export function findProgram(name) {
  const path = spawnSync('which', [name], { encoding: 'utf8' }).stdout?.trim();
  return path || (process.env.CI ? name : undefined);
}
