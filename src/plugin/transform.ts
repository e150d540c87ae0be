// The change that the plugin makes to one file, the same under every bundler.
import MagicString, { type SourceMap } from 'magic-string';
import { isOwnFile } from '../callsite/own-code.js';
import { escapeLine } from '../print/text.js';
import { messageOf } from '../shared/errors.js';
import { PACKAGE_NAME } from '../shared/package.js';
import type { SourceText } from '../shared/position.js';
import { sourceText } from '../source/files.js';
import type { BuildSource } from '../syntax/globals.js';
import { hasSyntaxError, parse } from '../syntax/parse.js';
import { parseUses } from '../syntax/plugin/partial-parse.js';
import {
  candidateImports,
  filesOf,
  findImportedModules,
  type ImportedModules,
  type Resolve,
  withImports,
} from './imported-modules.js';
import { labelCalls } from './label.js';
import { projectUsesGlobals } from './project-globals.js';
import { stripCalls } from './strip.js';
import { type OriginalOf, writtenUseFinder } from './written-use.js';

export interface TransformContext {
  /** The folder to which printed paths are relative. */
  readonly root: string;
  readonly strip: boolean;
  readonly wantsMap: boolean;
  /** Without it, a printer that comes from another module of the project gets no labels. */
  readonly resolve?: Resolve;
  /** Told of each other file that the result depends on, so that a cache or a watcher can follow it. */
  readonly addDependency?: (file: string) => void;
  /** Set if an earlier step has changed the text, so that it is not the file as written. */
  readonly originalOf?: OriginalOf | undefined;
}

/** Narrower than `MAY_USE_PACKAGE`, so that a file with only `logger.debug` or `'debug'` is not parsed. */
const MAY_NEED_EDITS = new RegExp(
  String.raw`['"]${PACKAGE_NAME}['"/]|(?:(?<![\w$.]|['"](?=\w+['"]))|(?:\.\.|(?:globalThis|window|self|global)\??)\.)(?:debug|traced)\b`,
);

/** `undefined` where the file stays as it is. */
export type Transformed = { code: string; map: SourceMap | null } | undefined;

/**
 * Labels or strips the calls in a file. The result is a promise only if imports must be resolved. A
 * failure never stops the build: the file stays as it is, with a warning.
 */
export function transformFile(
  text: string,
  file: string,
  context: TransformContext,
): Transformed | Promise<Transformed> {
  // A bundler's own warnings are not used, since many builds are set to fail on them.
  const warn = (error: unknown): undefined => {
    const outcome = context.strip ? 'stripped' : 'labelled';
    const message = `the calls in ${file} are not ${outcome}: ${messageOf(error)}`;
    console.warn('%s', `${PACKAGE_NAME}: ${escapeLine(message)}`);
    return undefined;
  };
  try {
    const result = transformOrThrow(text, file, context);
    return result instanceof Promise ? result.catch(warn) : result;
  } catch (error) {
    return warn(error);
  }
}

function transformOrThrow(
  text: string,
  file: string,
  context: TransformContext,
): Transformed | Promise<Transformed> {
  // Where this package is linked, its files lie outside `node_modules` and reach the plugin.
  if (isOwnFile(file)) return undefined;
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
  file: SourceText,
  modules: ImportedModules,
  { root, strip, wantsMap, originalOf }: TransformContext,
): Transformed {
  if (modules.size === 0 && !MAY_NEED_EDITS.test(file.text)) return undefined;
  let usesGlobals: boolean | undefined;
  const source: BuildSource = {
    ...withImports(file, modules),
    // This may read the whole project, so it is asked only once a file names such a global.
    usesGlobals: () => (usesGlobals ??= projectUsesGlobals(file, root)),
  };
  const code = new MagicString(source.text);
  const findWritten = writtenUseFinder(source, root, originalOf);
  const parsed = strip ? undefined : parseUses(source);
  if (parsed) labelCalls(parsed.uses, findWritten, code);
  else stripCalls(source, findWritten, code);
  if (!code.hasChanged()) return undefined;
  // Past a syntax error the tree is a guess, and an edit by it could break code that is valid.
  if (hasSyntaxError(parsed?.tree ?? parse(source)))
    throw new Error('it has syntax that the parser does not know');
  const mapOptions = { source: source.file, hires: 'boundary', includeContent: true } as const;
  return { code: code.toString(), map: wantsMap ? code.generateMap(mapOptions) : null };
}
