import { proveMinifiedRedaction } from '../support/minified-traces.ts';
import { bun, deno } from './binaries.ts';

proveMinifiedRedaction(
  ['minify', 'minifyIdentifiers'].flatMap((option) => [
    ['Bun', option, [bun]],
    ['Deno', option, deno],
  ]),
);
