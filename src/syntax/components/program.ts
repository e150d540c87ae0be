// Joins the pieces of a component into a program, and leads the program's offsets back to the file.
import { outlineOfAstro } from './astro.js';
import { enclosed, inserted, type Outline, type Piece } from './outline.js';
import { outlineOfSvelte } from './svelte.js';
import { outlineOfVue } from './vue.js';

export interface Program {
  readonly text: string;
  /** The offset in the file of what starts at an offset of the program. */
  startInFile(offset: number): number;
  /** The offset in the file of the end of what ends at an offset of the program. */
  endInFile(offset: number): number;
}

/** `undefined` for a file that is not a component. */
export function outlineOf(extension: string, text: string): Outline | undefined {
  if (extension === 'vue') return outlineOfVue(text);
  if (extension === 'svelte') return outlineOfSvelte(text);
  return extension === 'astro' ? outlineOfAstro(text) : undefined;
}

/**
 * The program has the scripts first, and then the markup with its scopes:
 *
 * ```text
 * <li v-for="a in list">{{ f(a) }}</li>  <script setup>const list = [1]</script>
 * const list = [1] {}  { let [a]; [list]; [f(a)]; }
 * ```
 *
 * If some scripts are separate modules, each gets a block, and one more block holds all the rest.
 */
export function programOf(text: string, outline: Outline): Program {
  const pieces = piecesOf(text, outline).filter((each) => each.text ?? each.end > each.start);
  const starts: number[] = [];
  let program = '';
  for (const piece of pieces) {
    starts.push(program.length);
    program += piece.text ?? text.slice(piece.start, piece.end);
  }
  const inFile = (index: number, offset: number): number => {
    const piece = pieces[index]!;
    const distance = offset - starts[index]!;
    if (piece.text === undefined) return piece.start + distance;
    return distance < piece.text.length ? piece.start : piece.end;
  };
  return {
    text: program,
    startInFile: (offset) => inFile(lastIndexUpTo(starts, offset), offset),
    endInFile: (offset) => inFile(lastIndexUpTo(starts, offset - 1), offset),
  };
}

function piecesOf(text: string, { scripts, separateScripts, markup }: Outline): Piece[] {
  // An empty block ends a script's last statement without becoming a part of it, as `;` would.
  const shared = [...scripts.flatMap((script) => enclosed(';', script, '{}')), ...markup];
  const modules =
    separateScripts.length === 0
      ? shared
      : [
          ...separateScripts.flatMap((script) => enclosed('{', script, '}')),
          ...enclosed('{', { start: 0, end: text.length }, '}', shared),
        ];
  // Only a module may use `await` at its top level.
  return [...modules, inserted('export {};', text.length)];
}

/** The index of the last of some ascending numbers that is at most `limit`, or else 0. */
function lastIndexUpTo(numbers: readonly number[], limit: number): number {
  let [low, high] = [0, numbers.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (numbers[middle]! <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}
