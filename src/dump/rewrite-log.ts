// The command's `--rewrite` mode: copies a log, with each frame replaced by its original.
import type { TextFrame } from '../stack/parse-frame.js';
import type { FrameMapper } from './map/frame-mapper.js';
import { bytesOf, encodeForBlock, readBlocks } from './parse/encodings.js';
import { locateFrames } from './parse/locate-frames.js';
import { type LogOutput, type LogProcessor, LONG_LINE_NOTE } from './processor.js';
import { replaceFrames } from './render/rewrite.js';
import type { FramePlace } from './trace.js';

export function createLogRewriter(mapper: FrameMapper, output: LogOutput): LogProcessor {
  let hasFoundFrame = false;
  const originalOf = (frame: TextFrame): FramePlace | null => {
    hasFoundFrame = true;
    const { original, reason, warning, external } = mapper.resolve(frame);
    const problem = warning ?? (original || external ? undefined : reason);
    if (problem !== undefined) output.note(`${frame.file}: ${problem}`);
    return original;
  };
  return {
    async read({ bytes }) {
      for await (const block of readBlocks(bytes)) {
        if (block.tooLong) output.note(LONG_LINE_NOTE);
        const matches = block.tooLong ? [] : locateFrames(block.text);
        await mapper.prefetch(matches.map(({ found }) => found.frame));
        const encode = (text: string): string => encodeForBlock(block, text);
        const text = replaceFrames(block.text, matches, originalOf, encode);
        output.write(bytesOf({ ...block, text }));
      }
    },
    finish: () => hasFoundFrame,
  };
}
