// Compares a frame's function name with the name that the function has in the generated code.
import { comparePositions, offsetAt, positionAt } from '../../shared/position.js';
import { segmentsBefore, sourceCount, sourceOf } from '../../source/source-map.js';
import { parseAround } from '../../syntax/excerpts.js';
import { functionHeadAt } from '../../syntax/operations.js';
import type { FrameEvidence } from './mapping-evidence.js';

/** `absent` means that the whole script has no such name. */
type Comparison = 'same' | 'different' | 'absent' | 'unknown';

/** A shorter name may be a minifier's, which is in no source. */
const SHORTEST_WRITTEN_NAME = 4;
const MAXIMUM_SEARCHED_SEGMENTS = 5000;
const KEYWORD = /^(?:function|var|let|const|get|set|static|return|export)$/;

export function compareFunctionName(evidence: FrameEvidence): Comparison {
  const name = ownNameOf(evidence.functionName ?? '');
  if (name === undefined) return 'unknown';
  const comparison = compareWithHead(name, evidence);
  return comparison !== 'same' && isAbsent(name, evidence) ? 'absent' : comparison;
}

/** `f` for `async Object.f [as run]`, and nothing for `outer/<`, `<anonymous>` or `global code`. */
function ownNameOf(printed: string): string | undefined {
  if (/^(?:\w+ code|eval|anonymous|apply|call)$|[/[]/.test(printed.replace(/ \[as .*/, '')))
    return undefined;
  return /(?:^|[. *])([A-Za-z_$][\w$]*)(?: \[as .*)?$/.exec(printed)?.[1];
}

/**
 * Walks back through the map from the frame to the segment of its function's name. If the walk leaves
 * the original function first, code was inlined, and the frame may have any name.
 */
function compareWithHead(name: string, evidence: FrameEvidence): Comparison {
  const { map, mapping, position, script, source } = evidence;
  const at = source && !mapping.isLineOnly ? offsetAt(source, mapping.position) : undefined;
  if (!source || at === undefined) return 'unknown';
  const { tree, offset, offsetInSource } = parseAround(source, at);
  const head = functionHeadAt(tree, offset);
  if (!head) return 'unknown';
  if (name === head.name) return 'same';
  // A bundler tells equal names apart as `add2` or `cart_add`.
  if (head.name.length >= SHORTEST_WRITTEN_NAME && name.includes(head.name)) return 'same';
  const start = positionAt(source, offsetInSource(head.start));
  const end = positionAt(source, offsetInSource(head.end - 1));
  let comparison: Comparison = 'unknown';
  for (const segment of segmentsBefore(map, position, MAXIMUM_SEARCHED_SEGMENTS)) {
    const order = comparePositions(segment.original, start);
    const isInside = order >= 0 && comparePositions(segment.original, end) <= 0;
    if (segment.source !== mapping.source || !isInside) break;
    if (order > 0) continue;
    if (!script) {
      // Without the script, only the room between the name's segment and the next is known.
      const keepsName = head.isProperty && segment.width >= head.name.length;
      const isKnown = Number.isFinite(segment.width);
      return isKnown && (name.length > segment.width || keepsName) ? 'different' : 'unknown';
    }
    const from = offsetAt(script, segment.generated) ?? 0;
    const word = /^[\w$]+/.exec(script.text.slice(from, from + 200))?.[0];
    if (word === name) return 'same';
    if (word !== undefined && !KEYWORD.test(word)) comparison = 'different';
  }
  return comparison;
}

function isAbsent(name: string, { script, map, source }: FrameEvidence): boolean {
  if (name.length < SHORTEST_WRITTEN_NAME) return false;
  if (script) return !script.text.includes(name);
  // Compilers make up names such as `_callee$` and `cart_default`, and many more for templates.
  if (/[_$\d]/.test(name) || !/\.[cm]?[jt]sx?$/.test(source?.file ?? '')) return false;
  for (let index = 0; index < sourceCount(map); index++) {
    const { content } = sourceOf(map, index);
    if (content === undefined || content.includes(name)) return false;
  }
  return true;
}
