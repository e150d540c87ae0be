// Switches the parts of `whereami run` on in this thread, each at most once however it is asked for.
import { join } from 'node:path';
import { messageOf } from '../shared/errors.js';
import { codeFolder, loadBuiltin } from '../shared/load.js';
import { runtime } from '../shared/runtime.js';
import { watchLines } from './at/watch.js';
import { commandConfig, config } from './config.js';
import { labelConsoles } from './console/patch.js';
import { watchCrashes } from './crash/watch.js';
import { STARTED } from './keys.js';
import { openSharedState } from './shared-state.js';
import { type Thread, watchThread } from './thread.js';

type Feature = 'crash' | 'console' | 'at';
type Enable = (feature: Feature, global: object) => void;

/** Where the first copy of this package in a thread leaves its `Enable`, for any other copy to use. */
const FIRST_COPY = Symbol.for('whereami-ts.run');

const shared = openSharedState(config.folder);
let thread: Thread | undefined;
/** For each feature that is on, the function that has it look at the thread's realms again. */
const started = new Map<Feature, () => void>();

/** Does what the flags of `whereami run` ask for, if that command has started this process. */
export function enableFromCommand(): void {
  firstCopy();
  if (!commandConfig()) return;
  shared.claim(STARTED);
  if (config.console) enable('console');
  if (config.at.length > 0) enable('at');
  enable('crash');
}

/** Never throws: where a feature can't work, it says so once. */
export function enable(feature: Feature): void {
  try {
    firstCopy()(feature, globalThis);
  } catch (error) {
    // This process of Node 20 only starts the test files, each of which has an inspector.
    if (process.execArgv.includes('--test')) return;
    const message = `${messageOf(error)} Nothing is added to this program's output.`;
    shared.sayOnce('unsupported', message);
  }
}

function enableHere(feature: Feature, global: object): void {
  thread ??= watchThread();
  thread.addRealm(global);
  if (!started.has(feature)) started.set(feature, start(feature, thread));
  started.get(feature)!();
}

function start(feature: Feature, watched: Thread): () => void {
  if (feature === 'crash') return watchCrashes(watched);
  return feature === 'console' ? labelConsoles(watched) : watchLines(watched);
}

function firstCopy(): Enable {
  if (runtime !== 'Node') return enableHere;
  const holder = loadBuiltin('node:vm');
  if (!(FIRST_COPY in holder)) loadOutsideSandbox();
  if (!(FIRST_COPY in holder)) Object.defineProperty(holder, FIRST_COPY, { value: enableHere });
  return Reflect.get(holder, FIRST_COPY) as Enable;
}

/** A set-up file of Jest runs in a realm that ends with one test file, and has no real `process`. */
function loadOutsideSandbox(): void {
  const main = loadBuiltin('node:vm').runInThisContext('this') as typeof globalThis;
  if (main === globalThis || !/[\\/]dist[\\/]code$/.test(codeFolder ?? '')) return;
  const file = join(codeFolder!, 'preload.js');
  main.process.getBuiltinModule?.('node:module').createRequire(file)(file);
}
