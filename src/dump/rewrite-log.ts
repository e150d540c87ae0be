// The command's `--rewrite` mode: copies a log, with each frame replaced by its original.
import type { TextFrame } from '../stack/parse-frame.js';
import type { FrameMapper } from './map/frame-mapper.js';
import { bytesOf } from './parse/encodings.js';
import { readParts } from './parse/log-parts.js';
import { type LogOutput, type LogProcessor, LONG_LINE_NOTE } from './processor.js';
import { planRewrite } from './render/rewrite.js';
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
      for await (const parts of readParts(bytes)) {
        if (parts.some(({ kind }) => kind === 'skipped')) output.note(LONG_LINE_NOTE);
        const plans = parts.map(planRewrite);
        await mapper.prefetch(plans.flatMap(({ frames }) => frames));
        const chunks = plans.map(({ apply }, index) =>
          bytesOf({ encoding: parts[index]!.encoding, text: apply(originalOf) }),
        );
        output.write(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
      }
    },
    finish: () => hasFoundFrame,
  };
}
