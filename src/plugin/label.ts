// Writes into each call what the run-time path would read from the source.
import type MagicString from 'magic-string';
import { describeCall } from '../callsite/site.js';
import { type BuildTimeSite, type FunctionNames, memberKey } from '../shared/build-time-site.js';
import { isUnknown } from '../shared/errors.js';
import { PACKAGE_NAME } from '../shared/package.js';
import { positionAt, type SourceText } from '../shared/position.js';
import { nameOffset } from '../syntax/find-call.js';
import { enclosingName, functionName } from '../syntax/function-name.js';
import { type Definition, methodsOf } from '../syntax/functions.js';
import { type FunctionNode, isFunction, startOf } from '../syntax/nodes.js';
import { parametersOf } from '../syntax/parameters.js';
import { parse } from '../syntax/parse.js';
import { decoratorFacts, memberFacts, tracedBy, type Use, usesOf } from '../syntax/plugin/uses.js';
import { literalOf } from './literal.js';
import { roleOf } from './roles.js';

/** `file` is the name to write, relative to the project. */
export function labelCalls(source: SourceText, file: string, code: MagicString): void {
  for (const use of usesOf(parse(source), PACKAGE_NAME)) {
    const site = siteOf(source, file, use);
    // `bind` keeps the callee's type and the order of evaluation.
    if (site) code.appendLeft(use.node.end, `.bind(${literalOf(site)})`);
    if (site && use.decorator && use.call)
      code.appendLeft(startOf(use.decorator) + 1, '(').appendLeft(use.decorator.end, ')');
  }
}

export function placeOf(
  source: SourceText,
  file: string,
  { call, node }: Use,
): Omit<BuildTimeSite, '$whereami'> {
  return {
    file,
    ...positionAt(source, call ? nameOffset(call) : startOf(node)),
    function: enclosingName(call ?? node),
  };
}

function siteOf(source: SourceText, file: string, use: Use): BuildTimeSite | undefined {
  const role = roleOf(use.path);
  if (!use.call && !use.decorator) return undefined;
  const place = { $whereami: true, ...placeOf(source, file, use) } as const;
  if (role === 'place' || role === 'variables') return place;
  if (role === 'traced') {
    const target = tracedBy(use);
    const words = target && wordsOf(target);
    // Another decorator's wrapper may take other parameters.
    const wrapped = use.decorator && decoratorFacts(use.decorator).wrapsOther && words?.[''];
    return words && { ...place, traced: wrapped ? { '': { ...wrapped, parameters: [] } } : words };
  }
  const call =
    (role === 'print' || role === 'format') && use.call ? describeCall(use.call) : undefined;
  if (!call) return undefined;
  return isUnknown(call)
    ? place
    : {
        ...place,
        arguments: call.arguments.map(({ label, spread, literal }) => ({ label, spread, literal })),
      };
}

function wordsOf(target: Definition): Record<string, FunctionNames> {
  const words = (node: FunctionNode): FunctionNames => ({
    name: functionName(node),
    parameters: parametersOf(node).map(({ name, kind }) => ({ name, kind })),
  });
  if (isFunction(target)) return { '': words(target) };
  const entries = methodsOf(target).flatMap((method) => {
    const { key, part, isStatic } = memberFacts(method);
    return key === undefined || !method.body
      ? []
      : [[memberKey(key, part, isStatic), words(method)]];
  });
  return Object.fromEntries(entries);
}
