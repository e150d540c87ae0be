// Where an earlier build step has changed a file, its lines and labels are not the ones that were
// written. This pairs each use of the package in the changed text with the use in the original.
import { relative } from 'node:path';
import { offsetAt, type Position, positionAt, type SourceText } from '../shared/position.js';
import type { BuildSource } from '../syntax/globals.js';
import { startOf } from '../syntax/nodes.js';
import { parse } from '../syntax/parse.js';
import { type ExportUse, exportUsesOf } from '../syntax/plugin/uses.js';

/** Where the token at a position of a changed text was written, or `undefined` if that is not known. */
export type OriginalOf = (
  position: Position,
) => { source: SourceText; position: Position } | undefined;

export interface WrittenUse {
  readonly source: SourceText;
  /** The path of `source` to print, relative to the project. */
  readonly file: string;
  readonly use: ExportUse;
}

export type FindWrittenUse = (use: ExportUse) => WrittenUse | undefined;

/** Without `originalOf`, `source` is the file as written, and each use is its own original. */
export function writtenUseFinder(
  source: BuildSource,
  root: string,
  originalOf: OriginalOf | undefined,
): FindWrittenUse {
  const pathOf = ({ file }: SourceText): string => relative(root, file).replaceAll('\\', '/');
  if (!originalOf) return (use) => ({ source, file: pathOf(source), use });
  const usesBySource = new Map<SourceText, ExportUse[]>();
  return (use) => {
    const original = originalOf(positionAt(source, startOf(use.node)));
    if (!original) return undefined;
    const { readImport, usesGlobals } = source;
    const asWritten: BuildSource = { ...original.source, readImport, usesGlobals };
    const uses = usesBySource.get(original.source) ?? exportUsesOf(parse(asWritten));
    usesBySource.set(original.source, uses);
    const offset = offsetAt(original.source, original.position);
    const written = uses.find((each) => startOf(each.node) === offset && isAlike(each, use));
    return written && { source: original.source, file: pathOf(original.source), use: written };
  };
}

function isAlike(left: ExportUse, right: ExportUse): boolean {
  return (
    JSON.stringify(left.path) === JSON.stringify(right.path) &&
    left.call?.arguments?.length === right.call?.arguments?.length
  );
}
