import { expect, inject, test } from 'vitest';
import { project, tool } from '../support/project.ts';
import { expectTypesToHold } from '../support/types.ts';

test('publint and arethetypeswrong pass', () => {
  expect(project().run([tool('publint'), 'run', '--strict', inject('tarball')]).stdout).toContain(
    'All good',
  );
  expect(project().run([tool('attw'), inject('tarball')]).stdout).toContain('No problems');
});

test('the types are exact', () => expectTypesToHold(tool('tsc')));
