// What is known about one frame and its map, and the verdict that frame-fit.ts draws from it.
import type { Position, SourceText } from '../../shared/position.js';
import type { Mapping, SourceMap } from '../../source/source-map.js';
import type { Operation } from '../../syntax/operations.js';

/**
 * What the code does at a frame's position, or else what speaks against the frame:
 * - `named`: it is no call and no access, but the function around it has the frame's name.
 * - `unknown`: there is nothing to compare the frame with.
 * - `misnamed`: the function around it has another name.
 * - `misfit`: the script has no such function at all, or doesn't agree with the map.
 * - `contradicted`: no engine can have reported this frame for this script.
 */
export type Fit = Operation | 'named' | 'unknown' | 'misnamed' | 'misfit' | 'contradicted';

export interface FrameEvidence {
  /** The frame's function name and its script's file name, as the dump gives them. */
  readonly functionName: string | null;
  readonly fileName: string | undefined;
  readonly position: Position;
  readonly script: SourceText | undefined;
  readonly map: SourceMap;
  readonly mapping: Mapping;
  /** The text of the source that `mapping` leads to. */
  readonly source: SourceText | undefined;
  /** The position is known to be that of a method's name, although it has no segment. */
  readonly isAtMethod: boolean;
}
