// Loaded code has no file or source map. So that `debug` and `where` still know their labels and
// places there, the sender describes each call, and the receiver answers from those descriptions.
import { mapPositionAt } from '../callsite/compiled.js';
import { textOfScript } from '../callsite/origin.js';
import { type Call, siteOf, siteReaders } from '../callsite/site.js';
import { scriptWithId } from '../live/scripts.js';
import { memoize } from '../shared/cache.js';
import { isUnknown, type Unknown } from '../shared/errors.js';
import { PACKAGE_NAME } from '../shared/package.js';
import { offsetAt } from '../shared/position.js';
import { sha256 } from '../shared/sha256.js';
import { callAt } from '../syntax/find-call.js';
import { parse } from '../syntax/parse.js';
import type { TextEdit } from '../syntax/pickle/portable.js';
import type { Closure } from './closures.js';
import { type GraphNode, type StoredCall, type StoredSite, taggedNodeOf } from './format.js';
import type { FunctionInfo } from './function-info.js';

/** Whether loaded code could call this package. Only then are its calls worth describing. */
export function mayAskForSites(nodes: readonly GraphNode[], closures: readonly Closure[]): boolean {
  if (closures.some(({ info }) => info.text.includes(PACKAGE_NAME))) return true;
  const isOwn = (node: GraphNode): boolean => {
    const { kind, from = [] } = taggedNodeOf(node) ?? {};
    if (kind === 'recipe') return String(from[0]).startsWith('traced');
    return kind === 'reference' && String(from[0]).includes(PACKAGE_NAME);
  };
  return closures.length > 0 && nodes.some(isOwn);
}

/** The sites of a function's calls, for its text after `edits`. */
export function storedSitesOf(info: FunctionInfo, edits: readonly TextEdit[]): StoredSite[] {
  return describeCalls(info).map((site) => {
    const growth = edits
      .filter(({ start }) => start < site.end)
      .reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
    return { ...site, end: site.end - info.start + growth };
  });
}

/** Here each `end` is still an offset in the sender's script. */
const describeCalls = memoize(({ calls, scriptId, url }: FunctionInfo): StoredSite[] => {
  const script = url === '' ? undefined : scriptWithId(scriptId);
  if (!script) return [];
  const running = { source: textOfScript(script), start: script.start };
  const frame = { file: url, hash: script.hash, site: undefined, awaiting: false };
  return calls.map(({ reportedAt, end }) => {
    const site = siteOf({ ...frame, ...mapPositionAt(running, reportedAt) });
    const { file, line, column, argumentCount, invoked, inlined, ambiguous } = site;
    return {
      end,
      file,
      line,
      column,
      function: site.function,
      call: storedCall(site.call),
      argumentCount,
      invoked,
      inlined,
      ambiguous: ambiguous && {
        builtIn: storedCall(ambiguous.builtIn),
        method: storedCall(ambiguous.method),
      },
    };
  });
});

function storedCall(call: Call | Unknown): StoredCall {
  if (isUnknown(call)) return { reason: call.reason };
  return {
    callee: call.callee,
    target: call.target,
    arguments: call.arguments.map(({ label, spread, literal, parameter, expected }) => ({
      label,
      spread,
      literal,
      parameter,
      expected:
        expected && ('type' in expected || survivesJson(expected.value)) ? expected : undefined,
    })),
  };
}

function survivesJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return value !== undefined && typeof value !== 'bigint';
}

/**
 * Makes `sites` the answers for a script that has the function's text at the offset `start`, and
 * returns the script to compile. Scripts are known by their hash, so a comment is added that tells
 * apart functions that have the same text and were written in different places.
 */
export function registerSites(script: string, start: number, sites: readonly StoredSite[]): string {
  const text = `${script}\n// ${sha256(JSON.stringify(sites))}`;
  const source = { file: 'pickled.js', text, isRunning: true };
  siteReaders.set(
    sha256(text),
    (position) => {
      const call = callAt(parse(source), offsetAt(source, position) ?? -1);
      return call && sites.find(({ end }) => start + end === call.end);
    },
    text.length,
  );
  return text;
}
