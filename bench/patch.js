import { link, reportRatio, warm } from './support.js';

link('shimmer');
const times = warm(
  `const { patch } = require('whereami-ts/patch');
  class Ours { add(a, b) { return a + b; } }
  class Theirs { add(a, b) { return a + b; } }
  patch(Ours.prototype, 'add', (original) => function (...values) { return original.apply(this, values); });
  require('shimmer').wrap(Theirs.prototype, 'add', (original) => function (...values) { return original.apply(this, values); });
  const ours = new Ours(), theirs = new Theirs();
  let kept = 0;`,
  {
    ours: ['kept = ours.add(index, 1)', 3_000_000],
    theirs: ['kept = theirs.add(index, 1)', 3_000_000],
  },
);
reportRatio('a pass-through patch against shimmer', times.ours, times.theirs, 'ns', { most: 2 });
