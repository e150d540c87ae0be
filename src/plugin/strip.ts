// Removes the package from a file, for production. Each call keeps the effects that the program can
// observe: its arguments are evaluated in order, and it has the same value.
import type MagicString from 'magic-string';
import { PACKAGE_NAME } from '../shared/package.js';
import type { SourceText } from '../shared/position.js';
import type { Span } from '../syntax/components/outline.js';
import { isDefinition } from '../syntax/functions.js';
import { memberOf, skipOuterExpressions, startOf, textOf } from '../syntax/nodes.js';
import { componentOf, type Node, parse, type Tree } from '../syntax/parse.js';
import { globalEntryImportsOf, globalReferencesOf } from '../syntax/plugin/globals.js';
import { type ImportBinding, importsOf, type ImportStatement } from '../syntax/plugin/imports.js';
import {
  decoratorPosition,
  type ExportUse,
  exportUsesOf,
  markupExpressionAround,
  plainArguments,
  startsStatement,
} from '../syntax/plugin/uses.js';
import { locationOfUse } from './label.js';
import { literalOf } from './literal.js';
import { type ExportRole, exportRoleOf } from './roles.js';
import type { FindWrittenUse, WrittenUse } from './written-use.js';

const PRINT_STUB = '(...all$any) => (all.length > 1 ? all : all[0])';
const PRINTER_STUB = `Object.assign(${PRINT_STUB}, { once: ${PRINT_STUB}, format: (..._$any) => \`\`, args() {}, locals() {} })`;

/**
 * Code that replaces an export where it is not simply called, as in `items.map(debug)`. `$any`
 * marks each place that needs a type annotation in a TypeScript file.
 */
const STUBS: Readonly<Record<string, string>> = {
  debug: PRINTER_STUB,
  createDebug: `(..._$any) => ${PRINTER_STUB}`,
  configure: '(..._$any) => {}',
  traced: '(first$any) => (typeof first === `function` ? first : (fn$any) => fn)',
};

/**
 * Takes the place of `import 'whereami-ts/global'`, for the calls that the plugin doesn't see, such as
 * those in a page's inline script.
 */
const GLOBALS_STUB = `Object.assign(globalThis, { debug: ${STUBS['debug']}, traced: ${STUBS['traced']} });`;

/** Edits `code` to remove calls and imports of the package. */
export function stripCalls(
  source: SourceText,
  findWritten: FindWrittenUse,
  code: MagicString,
): void {
  const tree = parse(source);
  // A loader that checks types runs after this plugin, so the stubs must pass its checks.
  const withTypes = (text: string): string =>
    text.replaceAll('$any', /\.[cm]?tsx?$/.test(source.file) ? ': any' : '');
  const removed: Span[] = [];
  const isRemoved = (node: Node): boolean =>
    removed.some(({ start, end }) => start <= startOf(node) && node.end <= end);
  const replace = (node: Node, end: number, text: string): void => {
    const start = startOf(node);
    removed.push({ start, end });
    const mayContinueStatement = startsStatement(node) && /^[([]/.test(text);
    // A semicolon anywhere in a handler would make Vue read the whole handler as statements.
    const separator = markupExpressionAround(node) ? 'void 0, ' : ';';
    code.update(start, end, mayContinueStatement ? separator + text : text);
  };
  for (const use of exportUsesOf(tree)) {
    if (isRemoved(use.node)) continue;
    const role = exportRoleOf(use.path);
    const args = use.call && plainArguments(use.call, use.node);
    const [exported, ...rest] = use.path as string[];
    if (role === 'traced' && use.decorator) {
      // The semicolon stops the member from continuing a field before it that has none.
      const { startsMember } = decoratorPosition(use.decorator);
      replace(use.decorator, use.decorator.end, startsMember ? ';' : '');
    } else if (role === 'place' && args?.every(meansCurrentFrame)) {
      const written = findWritten(use);
      if (written) replace(use.call!, use.call!.end, `(${constantFor(written)})`);
    } else if (args && canUnwrap(use, args)) {
      unwrapCall(use, args, role!, replace, code);
    } else if (memberOf(use.node) && rest.length === 0 && Object.hasOwn(STUBS, exported!)) {
      replace(use.node, use.node.end, withTypes(`(${STUBS[exported!]})`));
    }
  }
  // Other modules may run before the one that held the import, so no file relies on its stubs.
  for (const { node, name, isShorthand } of globalReferencesOf(tree)) {
    const stub = withTypes(`(${STUBS[name]})`);
    if (!isRemoved(node)) replace(node, node.end, isShorthand ? `${name}: ${stub}` : stub);
  }
  for (const node of globalEntryImportsOf(tree)) {
    if (!isRemoved(node)) code.update(startOf(node), node.end, withTypes(GLOBALS_STUB));
  }
  const isUsed = ({ local, references }: ImportBinding): boolean =>
    !references.every(isRemoved) || isNamedInMarkup(tree, local, removed);
  for (const statement of importsOf(tree, PACKAGE_NAME)) {
    const { node } = statement;
    if (isRemoved(node)) continue;
    code.update(startOf(node), node.end, withTypes(importText(statement, isUsed)));
  }
}

/**
 * Whether a component's markup still spells a name. Not every use there is in the tree, as in
 * Svelte's `use:name` or a template in Pug.
 */
function isNamedInMarkup(tree: Tree, name: string, removed: readonly Span[]): boolean {
  const component = componentOf(tree);
  if (!component) return false;
  const skipped = [...component.scripts, ...component.separateScripts, ...removed];
  return [...tree.text.matchAll(/[\w$\u0080-\uffff]+/g)].some(
    ({ 0: word, index }) =>
      word === name && !skipped.some(({ start, end }) => start <= index && index < end),
  );
}

/** Whether the `up` argument of `where` and its relatives is written as 0 or `undefined`. */
function meansCurrentFrame(up: Node): boolean {
  return /^(?:0|undefined)$/.test(textOf(up));
}

/** Whether a call can be replaced by its arguments alone. */
function canUnwrap({ path, node }: ExportUse, args: readonly Node[]): boolean {
  const role = exportRoleOf(path);
  // In `createDebug(options)(x)`, the options must still run.
  if (textOf(node).includes('(')) return false;
  if (role === 'traced') return args.length === 1 && isDefinition(skipOuterExpressions(args[0]!));
  return role === 'print' || role === 'format' || role === 'variables' || role === 'configure';
}

/**
 * Replaces a call with an expression that evaluates the same arguments and has the same value:
 *
 * - `debug(a)` becomes `(a)`, and `debug(a, b)` becomes `[a, b]`.
 * - `debug.format(a)` becomes `(void [a], '')`.
 */
function unwrapCall(
  use: ExportUse,
  args: readonly Node[],
  role: ExportRole,
  replace: (node: Node, end: number, text: string) => void,
  code: MagicString,
): void {
  const call = use.call!;
  const result = fixedResultOf(role, use.isInMarkup);
  const last = args.at(-1);
  if (!last) return replace(call, call.end, `(${result ?? 'void 0'})`);
  const [opening, closing] = bracketsAround(args, result, use.isInMarkup);
  replace(call, call.arguments!.pos, opening);
  code.update(last.end, call.end, closing);
}

/** The code for a stripped call's value, or `undefined` if the call returns its arguments. */
function fixedResultOf(role: ExportRole, isInMarkup: boolean): string | undefined {
  if (role === 'print' || role === 'traced') return undefined;
  return role === 'format' ? literalOf('', isInMarkup) : 'void 0';
}

function bracketsAround(
  args: readonly Node[],
  result: string | undefined,
  isInMarkup: boolean,
): [string, string] {
  if (result) return ['(void [', `], ${result})`];
  if (args.length > 1) return ['[', ']'];
  // Vue would call the `a` of `@click="(a)"`, and Svelte rejects `{#each (a), index}`.
  if (isInMarkup) return ['[', '].pop()'];
  // `debug(a.b)()` calls `b` without a `this`, and only a comma keeps that so. Its left side is
  // `void 0`, which the type checker does not report as unused.
  const mayBeMember = /\.|\]$/.test(textOf(skipOuterExpressions(args[0]!)));
  return [mayBeMember ? '(void 0, ' : '(', ')'];
}

/** The literal that replaces a call of `where`, `WHERE`, `FILE`, `LINE` or `FUNC`. */
function constantFor({ source, file, use }: WrittenUse): string {
  const place = locationOfUse(source, file, use);
  const values: Record<string, unknown> = {
    where: place,
    FILE: file,
    LINE: place.line,
    FUNC: place.function,
    WHERE: `${file}:${place.line} ${place.function}()`,
  };
  return literalOf(values[use.path[0]!], use.isInMarkup);
}

/**
 * Rewrites an import so that it drops unused names and defines a stub for each name that has one.
 */
function importText(
  { form, bindings, node }: ImportStatement,
  isUsed: (binding: ImportBinding) => boolean,
): string {
  const used = bindings.filter(isUsed);
  const replaced = used.filter(({ exported }) => Object.hasOwn(STUBS, exported ?? ''));
  const kept = used.filter((binding) => !replaced.includes(binding));
  if (kept.some(({ exported }) => exported === undefined)) return textOf(node);
  const names = `{ ${kept.map((binding) => textOf(binding.node)).join(', ')} }`;
  const statement =
    form === 'require'
      ? `const ${names} = require('${PACKAGE_NAME}');`
      : `${form} ${names} from '${PACKAGE_NAME}';`;
  const stubs = replaced.map(({ exported, local }) =>
    form === 'export'
      ? `const __${local} = ${STUBS[exported!]}; export { __${local} as ${local} };`
      : `const ${local} = ${STUBS[exported!]};`,
  );
  return [kept.length > 0 ? statement : ';', ...stubs].join(' ');
}
