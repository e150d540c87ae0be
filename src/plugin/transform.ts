// The change that the plugin makes to one file, the same under every bundler.
import { relative } from 'node:path';
import MagicString, { type SourceMap } from 'magic-string';
import type { SourceText } from '../shared/position.js';
import { sourceText } from '../source/files.js';
import {
  candidateImports,
  filesOf,
  findImportedModules,
  type ImportedModules,
  MENTIONS_PACKAGE,
  type Resolve,
} from './imported-modules.js';
import { labelCalls } from './label.js';
import { stripCalls } from './strip.js';

export interface TransformContext {
  /** The folder to which printed paths are relative. */
  readonly root: string;
  readonly strip: boolean;
  readonly wantsMap: boolean;
  /** Without it, a printer that comes from another module of the project gets no labels. */
  readonly resolve?: Resolve;
  /** Told of each other file that the result depends on, so that a cache or a watcher can follow it. */
  readonly addDependency?: (file: string) => void;
}

/** `undefined` where the file stays as it is. */
export type Transformed = { code: string; map: SourceMap | null } | undefined;

/** Labels or strips the calls in a file. The result is a promise only if imports must be resolved. */
export function transformFile(
  text: string,
  file: string,
  context: TransformContext,
): Transformed | Promise<Transformed> {
  const source = sourceText(file, text);
  // Stripping silences a printer in the module that makes it, so its importers need no change.
  const specifiers = context.resolve && !context.strip ? candidateImports(source) : [];
  if (specifiers.length === 0) return applyEdits(source, new Map(), context);
  return findImportedModules(file, specifiers, context.resolve!).then((modules) => {
    for (const dependency of new Set(filesOf(modules))) context.addDependency?.(dependency);
    return applyEdits(source, modules, context);
  });
}

function applyEdits(
  source: SourceText,
  modules: ImportedModules,
  { root, strip, wantsMap }: TransformContext,
): Transformed {
  if (modules.size === 0 && !MENTIONS_PACKAGE.test(source.text)) return undefined;
  const code = new MagicString(source.text);
  const file = relative(root, source.file).replaceAll('\\', '/');
  if (strip) stripCalls(source, file, code);
  else labelCalls(source, file, code, modules);
  if (!code.hasChanged()) return undefined;
  const mapOptions = { source: source.file, hires: 'boundary', includeContent: true } as const;
  return { code: code.toString(), map: wantsMap ? code.generateMap(mapOptions) : null };
}
