// Parsing is most of the time that labelling a file takes, so the bodies of the top-level functions
// that have no use of the package are left out. They are found in the text, and the tree then has
// to confirm each. Where it doesn't, the whole file is parsed.
import type { SourceText } from '../../shared/position.js';
import { isFunction } from '../nodes.js';
import { hasSyntaxError, type Node, parse, type Tree, ts } from '../parse.js';
import {
  mayEscapeNames,
  mentionTest,
  namesLeadingToPackage,
  type TextRange,
  UNDECLARED_NAMES,
} from './mentions.js';
import { type ExportUse, exportUsesOf } from './uses.js';

export interface ParsedUses {
  /** It has the file's offsets, but may lack the statements of functions that hold no use. */
  readonly tree: Tree;
  readonly uses: readonly ExportUse[];
}

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
/** A line without indentation that ends as the head of a function does: `) {`, `): T {` or `=> {`. */
const FUNCTION_HEAD =
  /^(?![\s/]|(?:\} else )?(?:if|for|while|switch|\} catch) |.{0,30}\bclass ).{0,200}(?:\)(?:: .{0,100}[\w>\]])?|=>) \{$/gm;
/** A comment, a string, or a template whose placeholders hold nothing that needs a closer look. */
const COMMENT_OR_STRING =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|\$\{[^{}`'"/]*\}|\$(?!\{)|[^`\\$])*`/g;
const LONGEST_BODY = 100_000;
/** The first round knows only the package's own names, and the second also those of the file. */
const ROUNDS = 2;

/** The same uses as `exportUsesOf(parse(source))` gives, from as little of the file as it takes. */
export function parseUses(source: SourceText): ParsedUses {
  let bodies = functionBodiesIn(source);
  let hasMention = mentionTest(source.text, UNDECLARED_NAMES);
  for (let round = 0; round < ROUNDS; round++) {
    bodies = bodies.filter((body) => !hasMention(body));
    if (bodies.length === 0) break;
    const tree = parse({ ...source, text: withBlanks(source.text, bodies) });
    const names = areFunctionBodies(bodies, tree) && namesLeadingToPackage(tree);
    if (!names) break;
    hasMention = mentionTest(source.text, names);
    if (bodies.some(hasMention)) continue;
    const uses = exportUsesOf(tree);
    if (uses.some((use) => dependsOnBodies(use, bodies))) break;
    return { tree, uses };
  }
  const tree = parse(source);
  return { tree, uses: exportUsesOf(tree) };
}

/** The insides of the braces that look like the bodies of top-level functions, in order. */
function functionBodiesIn({ file, text }: SourceText): TextRange[] {
  // A file that names `traced` would be parsed again in any case; see `dependsOnBodies`.
  if (!SCRIPT.test(file) || mayEscapeNames(text) || text.includes('traced')) return [];
  const bodies: TextRange[] = [];
  let end = 0;
  for (const { index, 0: head } of text.matchAll(FUNCTION_HEAD)) {
    if (index < end) continue;
    const pos = index + head.length;
    end = text.indexOf('\n}', pos) + 1;
    if (end === 0) break;
    if (end - pos <= LONGEST_BODY && isBalanced(text.slice(pos, end))) bodies.push({ pos, end });
  }
  return bodies;
}

/**
 * Whether code is sure to close just the braces that it opens. With a slash it is not, since only a
 * parser can tell a division from a regular expression or from JSX.
 */
function isBalanced(code: string): boolean {
  let depth = 0;
  for (const character of code.replace(COMMENT_OR_STRING, '').match(/[{}`'"/]/g) ?? []) {
    if (character === '{') depth++;
    else if (character !== '}' || --depth < 0) return false;
  }
  return depth === 0;
}

function withBlanks(text: string, ranges: readonly TextRange[]): string {
  const parts: string[] = [];
  let offset = 0;
  for (const { pos, end } of ranges) {
    parts.push(text.slice(offset, pos), ' '.repeat(end - pos));
    offset = end;
  }
  return [...parts, text.slice(offset)].join('');
}

function areFunctionBodies(ranges: readonly TextRange[], tree: Tree): boolean {
  let found = 0;
  // The ranges and the nodes are both in source order, so only the way to the next range is taken.
  const visit = (node: Node): void => {
    const next = ranges[found];
    if (!next || node.end <= next.end || node.pos >= next.pos) return;
    if (!ts.isBlock(node) || node.statements.pos !== next.pos) ts.forEachChild(node, visit);
    else if (isFunction(node.parent)) found++;
  };
  visit(tree);
  return found === ranges.length && !hasSyntaxError(tree);
}

/**
 * A label is made from the nodes of its argument. And `traced(f)` takes the names of `f` only if
 * nothing in the file assigns to `f`.
 */
function dependsOnBodies({ path, call }: ExportUse, bodies: readonly TextRange[]): boolean {
  if (path[0] === 'traced') return true;
  return call !== undefined && bodies.some(({ pos, end }) => call.pos < pos && end < call.end);
}
