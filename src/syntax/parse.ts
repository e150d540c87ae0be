import type TypeScript from 'typescript';
import { memoize } from '../shared/cache.js';
import { loadLibrary } from '../shared/load.js';
import type { SourceText } from '../shared/position.js';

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

/** Parses a source once and caches the tree. Syntax errors don't throw; see `hasSyntaxError`. */
export const parse = memoize(({ file, text }: SourceText): Tree => {
  ts ??= loadLibrary('typescript');
  const extension = /\.(\w+)(?:\?.*)?$/.exec(file)?.[1] ?? '';
  const isComponent = extension === 'vue' || extension === 'svelte';
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const kind = isComponent ? scriptKindOfComponent(text) : scriptKindOf(extension);
  return ts.createSourceFile('source', isComponent ? blankMarkup(text) : text, options, true, kind);
});

export function hasSyntaxError(node: Node): boolean {
  const { parseDiagnostics } = treeOf(node) as Tree & { parseDiagnostics: { start: number }[] };
  return parseDiagnostics.some(({ start }) => node.pos <= start && start < node.end);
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

function scriptKindOfComponent(text: string): TypeScript.ScriptKind {
  return scriptKindOf(/<script\s[^>]*?lang=["']?(\w+)/.exec(text)?.[1] ?? 'js');
}

/** Replaces all but the scripts of a Vue or Svelte component with spaces, so positions are kept. */
function blankMarkup(text: string): string {
  const blocks = /<!--[^]*?-->|(<script(?:\s(?:"[^"]*"|'[^']*'|[^>"'])*)?>)([^]*?)<\/script\s*>/g;
  let scripts = '';
  for (const { index, 1: opening, 2: code } of text.matchAll(blocks)) {
    if (opening === undefined) continue;
    const markup = text.slice(scripts.length, index + opening.length - 1);
    scripts += `${markup.replace(/./g, ' ')};${code}`;
  }
  return scripts + text.slice(scripts.length).replace(/./g, ' ');
}
