import type TypeScript from 'typescript';
import { memoize } from '../shared/cache.js';
import { loadLibrary, readLibraries } from '../shared/load.js';
import { firstIndexFrom, type SourceText } from '../shared/position.js';
import type { Outline } from './components/outline.js';
import { outlineOf, programOf } from './components/program.js';

export type Node = TypeScript.Node;
export type Tree = TypeScript.SourceFile;

/**
 * The TypeScript compiler. The first `parse` loads it, so a program that never parses does not pay
 * for it, and any code that has a node can rely on it.
 *
 * The build ships only the members that this folder mentions, so write each as `ts.member`. In that
 * build, nodes have no methods and identifiers have no `text`; use the helpers in nodes.ts.
 */
export let ts: typeof TypeScript;

// By the first `parse`, the program may have run out of file descriptors, or lost its rights.
readLibraries();

const sources = new WeakMap<Node, SourceText>();
const parsed = new WeakSet<SourceText>();
const outlines = new WeakMap<Node, Outline>();

/** Parses a source once and caches the tree. Syntax errors don't throw; see `hasSyntaxError`. */
export const parse = memoize((source: SourceText): Tree => {
  const tree = parseSource(source);
  sources.set(tree, source);
  parsed.add(source);
  return tree;
});

export function isParsed(source: SourceText): boolean {
  return parsed.has(source);
}

/** The source from which a node was parsed. */
export function sourceOfTree(node: Node): SourceText {
  return sources.get(treeOf(node))!;
}

function parseSource({ file, text, isRunning }: SourceText): Tree {
  ts ??= loadLibrary('typescript');
  const extension = extensionOf(file);
  // A dev server runs the compiled code of a component under the component's name.
  const outline = isRunning ? undefined : outlineOf(extension, text);
  if (!outline) return parseText(text, extension);
  const tree = parseComponent(text, outline);
  // After an error in the markup its scopes are uncertain, so only the scripts are kept.
  const isInMarkup = ({ start }: { start: number }): boolean =>
    ![...outline.scripts, ...outline.separateScripts].some(
      (script) => script.start <= start && start < script.end,
    );
  return errorsOf(tree).some(isInMarkup)
    ? parseComponent(text, { ...outline, markup: [], expressions: [] })
    : tree;
}

/** Where the scripts and the markup's expressions are, if the tree is that of a component. */
export function componentOf(tree: Node): Outline | undefined {
  return outlines.get(tree);
}

/** Whether a node is the top level of a module. An Astro file has one for each of its scripts too. */
export function isModuleScope(node: Node): boolean {
  if (!node.parent) return true;
  return ts.isBlock(node) && Boolean(componentOf(node.parent)?.separateScripts.length);
}

export function hasSyntaxError(node: Node): boolean {
  return errorsOf(treeOf(node)).some(({ start }) => node.pos <= start && start < node.end);
}

export function treeOf(node: Node): Tree {
  let root = node;
  while (root.parent) root = root.parent;
  return root as Tree;
}

function scriptKindOf(extension: string): TypeScript.ScriptKind {
  if (extension === 'tsx') return ts.ScriptKind.TSX;
  return /^[cm]?ts$/.test(extension) ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

function errorsOf(tree: Tree): { start: number }[] {
  return (tree as Tree & { parseDiagnostics: { start: number }[] }).parseDiagnostics;
}

function parseText(text: string, extension: string): Tree {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  return ts.createSourceFile('source', text, options, true, scriptKindOf(extension));
}

/** Parses the code of a component, and gives the tree the text and the offsets of the file. */
function parseComponent(text: string, outline: Outline): Tree {
  const program = programOf(text, outline);
  const tree = moveNodes(parseText(program.text, outline.language), text, program);
  outlines.set(tree, outline);
  return tree;
}

/** Parses only these parts of a script. The tree has the script's offsets, and spaces for the rest. */
export function parseParts(
  source: SourceText,
  parts: readonly (readonly [start: number, end: number])[],
): Tree {
  ts ??= loadLibrary('typescript');
  const texts = parts.map(([start, end]) => source.text.slice(start, end));
  let length = 0;
  const ends = texts.map((text) => (length += text.length));
  const inFile = (offset: number): number => {
    const index = Math.min(firstIndexFrom(ends, offset), parts.length - 1);
    return parts[index]![1] - (ends[index]! - offset);
  };
  const spaced = texts.map(
    (text, index) => ' '.repeat(parts[index]![0] - (parts[index - 1]?.[1] ?? 0)) + text,
  );
  const parsedParts = parseText(texts.join(''), extensionOf(source.file));
  const tree = moveNodes(parsedParts, spaced.join(''), { startInFile: inFile, endInFile: inFile });
  sources.set(tree, source);
  return tree;
}

function extensionOf(file: string): string {
  return /\.(\w+)(?:\?.*)?$/.exec(file)?.[1] ?? '';
}

function moveNodes(
  tree: Tree,
  text: string,
  offsets: Record<'startInFile' | 'endInFile', (offset: number) => number>,
): Tree {
  const move = (range: { pos: number; end: number }): void => {
    range.pos = offsets.startInFile(range.pos);
    range.end = offsets.endInFile(range.end);
  };
  const pending: Node[] = [tree];
  for (let node = pending.pop(); node; node = pending.pop()) {
    move(node);
    ts.forEachChild(
      node,
      (child) => void pending.push(child),
      (children) => {
        move(children);
        for (const child of children) pending.push(child);
      },
    );
  }
  for (const error of errorsOf(tree)) error.start = offsets.startInFile(error.start);
  return Object.assign(tree, { text, pos: 0, end: text.length });
}
