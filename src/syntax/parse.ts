import type TypeScript from 'typescript';
import { memoize } from '../shared/cache.js';
import { loadLibrary } from '../shared/load.js';
import type { SourceText } from '../shared/position.js';

export type Node = TypeScript.Node;
export type Tree = TypeScript.SourceFile;

/**
 * The compiler, set by the first `parse`: nobody holds a node before that, and a program that
 * never parses never loads it. The build ships only the members that this folder names, so write
 * each as `ts.member`. Nodes have no methods there, and identifiers no `text`.
 */
export let ts: typeof TypeScript;

/** Tolerates syntax errors; see `hasSyntaxError`. */
export const parse = memoize(({ file, text }: SourceText): Tree => {
  ts ??= loadLibrary('typescript');
  const extension = /\.(\w+)(?:\?.*)?$/.exec(file)?.[1] ?? '';
  const isComponent = extension === 'vue' || extension === 'svelte';
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const kind = isComponent ? kindOfComponent(text) : kindOf(extension);
  return ts.createSourceFile('source', isComponent ? scriptsOf(text) : text, options, true, kind);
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

function kindOf(extension: string): TypeScript.ScriptKind {
  if (extension === 'tsx') return ts.ScriptKind.TSX;
  return /^[cm]?ts$/.test(extension) ? ts.ScriptKind.TS : ts.ScriptKind.JS;
}

function kindOfComponent(text: string): TypeScript.ScriptKind {
  return kindOf(/<script\s[^>]*?lang=["']?(\w+)/.exec(text)?.[1] ?? 'js');
}

/** A Vue or Svelte component with all but its scripts blanked, so that positions stay. */
function scriptsOf(text: string): string {
  const blocks = /<!--[^]*?-->|(<script(?:\s(?:"[^"]*"|'[^']*'|[^>"'])*)?>)([^]*?)<\/script\s*>/g;
  let scripts = '';
  for (const { index, 1: opening, 2: code } of text.matchAll(blocks)) {
    if (opening === undefined) continue;
    const markup = text.slice(scripts.length, index + opening.length - 1);
    scripts += `${markup.replace(/./g, ' ')};${code}`;
  }
  return scripts + text.slice(scripts.length).replace(/./g, ' ');
}
