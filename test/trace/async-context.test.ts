import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { configure, traced } from 'whereami-ts';
import { scopeStorage } from '../../src/print/node.ts';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');
configure({ output() {}, redact: ['markerSetting'] });

test.each([0, 60_000])(
  'nothing of a call shows in its context (minDuration: %i)',
  (minDuration) => {
    const markerInner = traced((value) => [Promise.resolve(), scopeStorage().getStore()], {
      minDuration,
    });
    const markerOuter = traced(
      (value) => inspect(markerInner(value), { showHidden: true, depth: Infinity }),
      { minDuration },
    );
    const text = markerOuter('markerValue');
    expect(text).toContain('open: true');
    expect(text).not.toMatch(/marker|Function/);
  },
);

test.each([
  ['has returned', {}, undefined],
  ['was too quick to show', { minDuration: 60_000 }, undefined],
  ['never ends', {}, () => new Promise(() => {})],
])('a timer keeps nothing alive of a call that %s', async (_title, options, result) => {
  let timer;
  const startTimer = () => void (timer = setTimeout(() => {}, 60_000));
  function call() {
    const [argument, captured] = [{}, {}];
    traced((value) => (startTimer(value, captured), result?.()), options)(argument);
    return [new WeakRef(argument), new WeakRef(captured)];
  }
  const references = call();
  await nextTurn();
  collectGarbage();
  expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined]);
  clearTimeout(timer);
});
