// Takes the package out of a file. What the program can observe of a call stays: its arguments run,
// in order, and it has the same value.
import type MagicString from 'magic-string';
import { PACKAGE_NAME } from '../shared/package.js';
import type { SourceText } from '../shared/position.js';
import type { CallNode } from '../syntax/find-call.js';
import { isDefinition } from '../syntax/functions.js';
import { memberOf, startOf, textOf, unwrapped } from '../syntax/nodes.js';
import { type Node, parse } from '../syntax/parse.js';
import {
  type Binding,
  decoratorFacts,
  importsOf,
  type ImportStatement,
  plainArguments,
  startsStatement,
  type Use,
  usesOf,
} from '../syntax/plugin/uses.js';
import { placeOf } from './label.js';
import { literalOf } from './literal.js';
import { roleOf } from './roles.js';

const PRINTER =
  "Object.assign((...all$any) => (all.length > 1 ? all : all[0]), { format: (..._$any) => '', args() {}, locals() {} })";

/** For the uses that are no plain call, such as a callback. `$any` marks where TypeScript wants a type. */
const STAND_INS: Readonly<Record<string, string>> = {
  debug: PRINTER,
  createDebug: `(..._$any) => ${PRINTER}`,
  configure: '(..._$any) => {}',
  traced: "(first$any) => (typeof first === 'function' ? first : (fn$any) => fn)",
};

export function stripCalls(source: SourceText, file: string, code: MagicString): void {
  const tree = parse(source);
  // A loader that checks types sees the text after this plugin.
  const typed = (text: string): string =>
    text.replaceAll('$any', /\.[cm]?tsx?$/.test(source.file) ? ': any' : '');
  const removed: { start: number; end: number }[] = [];
  const isGone = (node: Node): boolean =>
    removed.some(({ start, end }) => start <= startOf(node) && node.end <= end);
  const replace = (node: Node, end: number, text: string): void => {
    const start = startOf(node);
    removed.push({ start, end });
    code.update(start, end, (startsStatement(node) && /^[([]/.test(text) ? ';' : '') + text);
  };
  for (const use of usesOf(tree, PACKAGE_NAME)) {
    if (isGone(use.node)) continue;
    const role = roleOf(use.path);
    const written = use.call && plainArguments(use.call, use.node);
    const [exported, ...rest] = use.path as string[];
    if (role === 'traced' && use.decorator)
      replace(
        use.decorator,
        use.decorator.end,
        decoratorFacts(use.decorator).startsMember ? ';' : '',
      );
    else if (role === 'place' && written?.every((each) => /^(?:0|undefined)$/.test(textOf(each))))
      replace(use.call!, use.call!.end, `(${constantFor(source, file, use)})`);
    else if (written && canUnwrap(use, written))
      unwrapCall(use.call!, written, role!, replace, code);
    else if (memberOf(use.node) && rest.length === 0 && Object.hasOwn(STAND_INS, exported!))
      replace(use.node, use.node.end, typed(`(${STAND_INS[exported!]})`));
  }
  // A component's markup may use a name that its script doesn't.
  const markup = source.text.replace(/<script[^]*?<\/script\s*>/g, '');
  const isUsed = ({ local, references }: Binding): boolean =>
    !references.every(isGone) || (/\.(?:vue|svelte)$/.test(source.file) && markup.includes(local));
  for (const statement of importsOf(tree, PACKAGE_NAME)) {
    if (!isGone(statement.node))
      code.update(
        startOf(statement.node),
        statement.node.end,
        typed(importText(statement, isUsed)),
      );
  }
}

function canUnwrap({ path, node }: Use, written: readonly Node[]): boolean {
  const role = roleOf(path);
  // In `createDebug(options)(x)`, the options must still run.
  if (textOf(node).includes('(')) return false;
  if (role === 'traced') return written.length === 1 && isDefinition(unwrapped(written[0]!));
  return role === 'print' || role === 'format' || role === 'variables' || role === 'configure';
}

function unwrapCall(
  call: CallNode,
  written: readonly Node[],
  role: string,
  replace: (node: Node, end: number, text: string) => void,
  code: MagicString,
): void {
  const result =
    role === 'format' ? "''" : role === 'print' || role === 'traced' ? undefined : 'void 0';
  const last = written.at(-1);
  if (!last) return replace(call, call.end, `(${result ?? 'void 0'})`);
  // The comma keeps a method from its object, as the call did; the type checker allows it after `void`.
  const single = [/\.|\]$/.test(textOf(unwrapped(last))) ? '(void 0, ' : '(', ')'] as const;
  const [opening, closing] = result
    ? ['(void [', `], ${result})`]
    : written.length > 1
      ? ['[', ']']
      : single;
  replace(call, call.arguments!.pos, opening);
  code.update(last.end, call.end, closing);
}

function constantFor(source: SourceText, file: string, use: Use): string {
  const place = placeOf(source, file, use);
  const values: Record<string, unknown> = {
    where: place,
    FILE: file,
    LINE: place.line,
    FUNC: place.function,
    WHERE: `${file}:${place.line} ${place.function}()`,
  };
  return literalOf(values[use.path[0]!]);
}

/** The statement with only what the program still needs of the package, and stand-ins for the rest. */
function importText(
  { form, bindings, node }: ImportStatement,
  isUsed: (binding: Binding) => boolean,
): string {
  const used = bindings.filter(isUsed);
  const replaced = used.filter(({ exported }) => Object.hasOwn(STAND_INS, exported ?? ''));
  const kept = used.filter((binding) => !replaced.includes(binding));
  if (kept.some(({ exported }) => exported === undefined)) return textOf(node);
  const names = `{ ${kept.map((binding) => textOf(binding.node)).join(', ')} }`;
  const statement =
    form === 'require'
      ? `const ${names} = require('${PACKAGE_NAME}');`
      : `${form} ${names} from '${PACKAGE_NAME}';`;
  const standIns = replaced.map(({ exported, local }) =>
    form === 'export'
      ? `const __${local} = ${STAND_INS[exported!]}; export { __${local} as ${local} };`
      : `const ${local} = ${STAND_INS[exported!]};`,
  );
  return [kept.length > 0 ? statement : ';', ...standIns].join(' ');
}
