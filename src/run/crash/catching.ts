import { textOfScript } from '../../callsite/origin.js';
import { offsetInScript } from '../../callsite/running.js';
import { readScript } from '../../live/scripts.js';
import { BoundedCache } from '../../shared/cache.js';
import { parseAround } from '../../syntax/excerpts.js';
import { nodeAt } from '../../syntax/nodes.js';
import { isInsideTry } from '../../syntax/steps.js';
import type { Thread } from '../thread.js';
import type { ThrowFrame } from './capture.js';

const answers = new BoundedCache<string, boolean>(10_000);

/** Whether a frame stands in a `try` with a `catch`, so that an error from above goes no further. */
export function catchesErrors({ session }: Thread, { script, position }: ThrowFrame): boolean {
  if (!script) return false;
  const key = `${script.scriptId}:${position.line}:${position.column}`;
  const known = answers.get(key);
  if (known !== undefined) return known;
  const running = readScript(session, script);
  const { tree, offset } = parseAround(
    textOfScript(running),
    offsetInScript(running, position) ?? 0,
  );
  return answers.set(key, isInsideTry(nodeAt(tree, offset)));
}
