// The command's `--rewrite` mode: copies a log, with each frame replaced by its original.
import type { TextFrame } from '../stack/parse-frame.js';
import type { FrameMapper } from './map/frame-mapper.js';
import type { Resolution } from './map/resolution.js';
import { bytesOf } from './parse/encodings.js';
import { readParts } from './parse/log-parts.js';
import { type LogOutput, type LogProcessor, LONG_LINE_NOTE } from './processor.js';
import { FrameRewriter, type Originals } from './render/rewrite.js';

const XML_START = /^\ufeff?<(?:\?xml|testsuites?)[\s>]/;

export function createLogRewriter(mapper: FrameMapper, output: LogOutput): LogProcessor {
  let hasFoundFrame = false;
  /** The frames that the rest of their stack has refused, or has cast doubt on. */
  const doubted = new WeakMap<TextFrame, Resolution>();
  const originals: Originals = {
    weigh(frames) {
      for (const frame of mapper.resolveTrace({ message: null, frames: [...frames] }).frames)
        if (frame.warning !== undefined || !frame.original) doubted.set(frame.generated, frame);
    },
    of(frame) {
      hasFoundFrame = true;
      const { original, reason, warning, external } = doubted.get(frame) ?? mapper.resolve(frame);
      const problem = warning ?? (original || external ? undefined : reason);
      if (problem !== undefined) output.note(`${frame.file}: ${problem}`);
      return original;
    },
  };
  return {
    async read({ bytes }) {
      let rewriter: FrameRewriter | undefined;
      for await (const parts of readParts(bytes)) {
        if (parts.length === 0) continue;
        rewriter ??= new FrameRewriter(originals, XML_START.test(parts[0]!.text));
        if (parts.some(({ kind }) => kind === 'skipped')) output.note(LONG_LINE_NOTE);
        const plans = parts.map((part) => rewriter!.plan(part));
        await mapper.prefetch(plans.flatMap(({ frames }) => frames));
        const chunks = parts.map((part, index) => {
          const text = plans[index]!.apply();
          return bytesOf(text === part.text ? part : { encoding: part.encoding, text });
        });
        output.write(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
      }
    },
    finish: () => hasFoundFrame,
  };
}
