// The command's `--rewrite` mode: copies a log, with each frame replaced by its original.
import type { TextFrame } from '../stack/parse-frame.js';
import type { FrameMapper } from './map/frame-mapper.js';
import { bytesOf } from './parse/encodings.js';
import { readParts } from './parse/log-parts.js';
import { type LogOutput, type LogProcessor, LONG_LINE_NOTE } from './processor.js';
import { FrameRewriter } from './render/rewrite.js';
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
  const rewriter = new FrameRewriter(originalOf);
  return {
    async read({ bytes }) {
      for await (const parts of readParts(bytes)) {
        if (parts.some(({ kind }) => kind === 'skipped')) output.note(LONG_LINE_NOTE);
        const plans = parts.map((part) => rewriter.plan(part));
        await mapper.prefetch(plans.flatMap(({ frames }) => frames));
        const chunks = parts.map((part, index) => {
          const text = plans[index]!.apply();
          return bytesOf(text === part.text ? part : { encoding: part.encoding, text });
        });
        if (chunks.length > 0)
          output.write(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
      }
    },
    finish: () => hasFoundFrame,
  };
}
