import { expect, test } from 'vitest';
import { APPLIED, expectAppliedNames } from '../support/applied-names.ts';
import { project } from '../support/project.ts';
import { compiled } from '../support/runners.ts';

const COUNT_ENABLES = `const { Session } = require('node:inspector');
  const { post } = Session.prototype;
  Session.prototype.post = function (method, ...rest) {
    if (method === 'Debugger.enable') console.error('→ the Debugger is switched on');
    return post.call(this, method, ...rest);
  };`;

test.each([false, true])(
  'names are read without the Debugger (experimentalDecorators: %s)',
  (experimentalDecorators) => {
    const place = project({ 'main.ts': APPLIED, 'count.cjs': COUNT_ENABLES });
    const { stderr } = place.run(
      compiled('module', { experimentalDecorators }, ['--require', './count.cjs'])(place),
    );
    // Only the last function needs it, since `wraps` has given it the names of another.
    const [before, ...after] = stderr.split('→ the Debugger is switched on\n');
    expect(before).toContain('Stock.open');
    expectAppliedNames(before + after.join(''));
  },
);
