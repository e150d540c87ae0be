// Writes into each call the labels and location that would otherwise be read from the source at run
// time, which a browser can't do.
import type MagicString from 'magic-string';
import { describeCall } from '../callsite/site.js';
import { type BuildTimeSite, type FunctionNames, memberKey } from '../shared/build-time-site.js';
import { isUnknown } from '../shared/errors.js';
import { positionAt, type SourceText } from '../shared/position.js';
import { nameOffset } from '../syntax/find-call.js';
import { enclosingName, functionName } from '../syntax/function-name.js';
import { methodsOf } from '../syntax/functions.js';
import { type FunctionNode, isFunction, startOf } from '../syntax/nodes.js';
import { parametersOf } from '../syntax/parameters.js';
import {
  decoratorPosition,
  describeMember,
  type ExportUse,
  tracedDefinitionOf,
} from '../syntax/plugin/uses.js';
import { literalOf } from './literal.js';
import { exportRoleOf } from './roles.js';
import type { FindWrittenUse } from './written-use.js';

/**
 * Rewrites `debug(a)` as `debug.bind({ file, line, arguments, … })(a)`, and likewise for the other
 * exports.
 */
export function labelCalls(
  uses: readonly ExportUse[],
  findWritten: FindWrittenUse,
  code: MagicString,
): void {
  for (const use of uses) {
    const written = findWritten(use);
    const site = written && siteForUse(written.source, written.file, written.use);
    if (!site) continue;
    // `bind` keeps the callee's type and the order of evaluation.
    // In `window.debug?.(a)` there may be no function to bind.
    const dot =
      use.call && 'questionDotToken' in use.call && use.call.questionDotToken ? '?.' : '.';
    code.appendLeft(use.node.end, `${dot}bind(${literalOf(site, use.isInMarkup)})`);
    if (use.decorator && use.call) {
      // A decorator may hold only one call, so `@traced.bind(…)(options)` needs parentheses.
      code.appendLeft(startOf(use.decorator) + 1, '(').appendLeft(use.decorator.end, ')');
    }
  }
}

export function locationOfUse(
  source: SourceText,
  file: string,
  { call, node }: ExportUse,
): Omit<BuildTimeSite, '$whereami'> {
  return {
    file,
    ...positionAt(source, call ? nameOffset(call) : startOf(node)),
    function: enclosingName(call ?? node),
  };
}

/** The object to write into a use, or `undefined` if it should be left as it is. */
function siteForUse(source: SourceText, file: string, use: ExportUse): BuildTimeSite | undefined {
  if (!use.call && !use.decorator) return undefined;
  const role = exportRoleOf(use.path);
  const site = { $whereami: true, ...locationOfUse(source, file, use) } as const;
  if (role === 'place' || role === 'variables') return site;
  if (role === 'traced') {
    const traced = tracedNamesOf(use);
    return traced && { ...site, traced };
  }
  if (!use.call || (role !== 'print' && role !== 'format')) return undefined;
  const call = describeCall(use.call);
  if (isUnknown(call)) return site;
  return {
    ...site,
    arguments: call.arguments.map(({ label, spread, literal }) => ({ label, spread, literal })),
  };
}

/** The names that `traced` prints: a function's under the key `''`, a class's under each member. */
function tracedNamesOf(use: ExportUse): Record<string, FunctionNames> | undefined {
  const target = tracedDefinitionOf(use);
  if (!target) return undefined;
  if (isFunction(target)) {
    const names = namesOfFunction(target);
    // `traced` then gets another decorator's wrapper, which may take different parameters.
    const wrapsOther = use.decorator && decoratorPosition(use.decorator).wrapsOther;
    return { '': wrapsOther ? { ...names, parameters: [] } : names };
  }
  const entries = methodsOf(target).flatMap((method) => {
    const { key, part, isStatic } = describeMember(method);
    if (key === undefined || !method.body) return [];
    return [[memberKey(key, part, isStatic), namesOfFunction(method)]];
  });
  return Object.fromEntries(entries);
}

function namesOfFunction(node: FunctionNode): FunctionNames {
  return {
    name: functionName(node),
    parameters: parametersOf(node).map(({ name, kind }) => ({ name, kind })),
  };
}
