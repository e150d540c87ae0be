import { loadEach, proveMaps } from '../support/self-check-maps.ts';
import { bun, deno } from './binaries.ts';

const under =
  (...command) =>
  (place) => (place.write({ 'main.cjs': loadEach('cjs') }), [...command, 'main.cjs']);

proveMaps([
  ['Bun', under(bun), ['spaced', 'minified'], /^minified with every token/],
  // Deno applies the map itself, and hides which of the calls that are mapped to one place is running.
  ['Deno', under(...deno), ['spaced', 'minified'], /lines only|every token/],
]);
