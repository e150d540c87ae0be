// What a function takes from the code around it.
import type TypeScript from 'typescript';
import { ownerOfThis } from '../function-name.js';
import type { Definition } from '../functions.js';
import {
  hasModifier,
  isFunction,
  memberOf,
  nameOf,
  startOf,
  textOf,
  unwrapped,
  walk,
  withWrappers,
} from '../nodes.js';
import { type Node, ts } from '../parse.js';
import {
  type Declaration,
  declaringScope,
  findDeclaration,
  isImport,
  isVariableName,
  isWritten,
} from '../scope.js';
import { staticValue } from '../static-value.js';
import { type Edit, privateNamesOf, RESERVED } from './portable.js';
import { type UnsupportedSyntax, unsupportedSyntaxAt } from './unsupported.js';

/** One free name. Plain data. */
export interface Capture {
  readonly name: string;
  /** The offset of its declaration; `undefined` for a global, and for `exports` and its like. */
  readonly declared: number | undefined;
  /** Its scope is the module's own, of which there is one. */
  readonly once: boolean;
  readonly written: boolean;
  /** The edits that make each use reach the variable through a shared `{ value }`. */
  readonly throughCell: readonly Edit[];
  /** If it is only ever read from, the keys: as text, or as the variable that holds one. */
  readonly keys: readonly (string | { readonly variable: string })[] | undefined;
  /** `path` is empty for the module itself, and `*` for Vitest's view of it; `live` is for a binding that follows the exporter's. */
  readonly origin:
    | { readonly module: string; readonly path: readonly string[]; readonly live: boolean }
    | undefined;
  readonly exportedAs: readonly string[];
}

export interface Needs {
  readonly captures: readonly Capture[];
  readonly edits: readonly Edit[];
  readonly usesThis: boolean;
  readonly usesSuper: boolean;
  /** The classes whose private names it uses; `undefined` for one outside the script. */
  readonly privateOwners: readonly (Node | undefined)[];
  readonly obstacle: UnsupportedSyntax | undefined;
}

const ASYNC_HELPER = /^_*(?:awaiter|async|generator|asyncGenerator)\d*$/;

/** `kept` are the parts of the definition to look at; `meta` has the values of `import.meta`. */
export function needsOf(
  definition: Definition,
  kept: readonly Node[],
  meta: Readonly<Record<string, string | undefined>>,
): Needs {
  const uses = new Map<string, Node[]>();
  const edits: Edit[] = [];
  const owners = new Set<Node | undefined>();
  const found = { usesThis: false, usesSuper: false, obstacle: undefined as Needs['obstacle'] };
  const isOutside = (node: Node | undefined): boolean =>
    !node || node.pos < definition.pos || node.end > definition.end;
  const replace = (node: Node, text: string): void =>
    void edits.push({ start: startOf(node), end: node.end, text });
  const visitName = (node: Node, name: string): void => {
    const declaration = findDeclaration(name, node);
    const isOwnName = declaration === definition && ts.isFunctionDeclaration(definition);
    if (!isOwnName && !isOutside(declaration)) return;
    if (name === 'arguments' && !declaration) {
      if (!isOutside(ownerOfThis(node))) return;
      replace(node, RESERVED.arguments);
    }
    if (!uses.get(name)?.push(node)) uses.set(name, [node]);
  };
  const visit = (node: Node): void => {
    found.obstacle ??= unsupportedSyntaxAt(node, meta, isOutside);
    if (ts.isIdentifier(node) && isVariableName(node) && !isReserved(nameOf(node)!))
      visitName(node, nameOf(node)!);
    else if (ts.isPrivateIdentifier(node)) owners.add(ownerOfPrivate(node));
    else if (node.kind === ts.SyntaxKind.ImportKeyword) replace(node, RESERVED.import);
    else if (ts.isMetaProperty(node) && nameOf(node.name) === 'meta')
      replace(node, `(${JSON.stringify(meta)})`);
    else if (node.kind === ts.SyntaxKind.SuperKeyword) {
      const owner = ownerOfThis(node);
      found.usesSuper ||= owner === definition || isOutside(owner);
      found.usesThis ||= isOutside(owner);
    } else if (node.kind === ts.SyntaxKind.ThisKeyword && isOutside(ownerOfThis(node))) {
      if (isIdleThis(node)) replace(node, 'void 0');
      else found.usesThis = true;
    }
  };
  for (const part of kept) walk(part, visit);
  const captures = [...uses].map(([name, nodes]) => captureOf(name, nodes));
  return { ...found, captures, edits, privateOwners: [...owners].filter(isOutside) };
}

function isReserved(name: string): boolean {
  return name === RESERVED.restoring || name === RESERVED.import;
}

function ownerOfPrivate(node: Node): Node | undefined {
  let owner: Node | undefined = node;
  while (owner && !privateNamesOf(owner).some(({ name }) => name === nameOf(node)))
    owner = owner.parent;
  return owner;
}

/** Compilers hand `this` to their helper for `async`, whether or not the body uses it. */
function isIdleThis(node: Node): boolean {
  const call = node.parent;
  if (!ts.isCallExpression(call) || call.arguments[0] !== node) return false;
  const callee = unwrapped(call.expression);
  let count = 0;
  walk(call, (inner) => void (count += Number(inner.kind === ts.SyntaxKind.ThisKeyword)));
  return count === 1 && ASYNC_HELPER.test(memberOf(callee)?.key ?? nameOf(callee) ?? '');
}

function captureOf(name: string, nodes: readonly Node[]): Capture {
  const declaration = findDeclaration(name, nodes[0]!);
  const keys = nodes.map(keyReadFrom);
  return {
    name,
    declared:
      declaration?.name!.end ?? (name === 'arguments' ? ownerOfThis(nodes[0]!)?.pos : undefined),
    once: declaration ? isModuleScope(declaringScope(declaration)) : name !== 'arguments',
    written: nodes.some(isWritten),
    throughCell: nodes.map((node) => ({
      start: startOf(node),
      end: node.end,
      text: cellAccess(node, name),
    })),
    keys: keys.every((key) => key !== undefined) ? keys : undefined,
    origin: declaration && originOf(declaration),
    exportedAs: declaration ? exportedNames(declaration) : [],
  };
}

function cellAccess(node: Node, name: string): string {
  const { parent } = withWrappers(node);
  if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node)
    return `${name}: ${name}.value`;
  const callee = ts.isCallExpression(parent)
    ? parent.expression
    : ts.isTaggedTemplateExpression(parent)
      ? parent.tag
      : undefined;
  // Called as `cell.value()`, it would get the cell for its `this`; and no statement may start with a parenthesis.
  return callee === withWrappers(node) ? `${name}.value?.bind(void 0)` : `${name}.value`;
}

function keyReadFrom(node: Node): string | { variable: string } | undefined {
  const { parent } = node;
  const isObject =
    (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) &&
    parent.expression === node;
  if (!isObject) return undefined;
  const argument = ts.isElementAccessExpression(parent) ? parent.argumentExpression : undefined;
  return (
    memberOf(parent)?.key ??
    (argument && ts.isIdentifier(argument) ? { variable: nameOf(argument)! } : undefined)
  );
}

/** The top level, also inside the one function in which a runner or a bundler has wrapped it. */
function isModuleScope(scope: Node): boolean {
  let node = scope;
  for (let functions = 0; node.parent; node = node.parent) {
    if (isFunction(node) ? ++functions > 1 || isCalledAgain(node) : !isWrapping(node)) return false;
  }
  return true;
}

function isWrapping(node: Node): boolean {
  return (
    ts.isBlock(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isCallExpression(node) ||
    ts.isExpressionStatement(node)
  );
}

function isCalledAgain(fn: Node): boolean {
  const value = withWrappers(fn);
  const { parent } = value;
  const isInPlace =
    ts.isExpressionStatement(parent) ||
    (ts.isCallExpression(parent) && parent.expression === value);
  return !isInPlace || (fn as TypeScript.FunctionExpression).name !== undefined;
}

function originOf(declaration: Declaration): Capture['origin'] {
  const initializer = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  const byVitest =
    initializer && /^await __vi(?:te_ssr)?_import__\("([^"]+)"/.exec(textOf(initializer))?.[1];
  if (byVitest) return { module: byVitest, path: ['*'], live: false };
  const value = isImport(declaration) ? staticValue(declaration) : undefined;
  return value && 'module' in value
    ? { module: value.module, path: value.path as string[], live: true }
    : undefined;
}

function exportedNames(declaration: Declaration): string[] {
  const scope = declaringScope(declaration);
  if (!ts.isSourceFile(scope)) return [];
  const name = nameOf(declaration.name)!;
  return scope.statements.flatMap((statement) => {
    const holdsIt = statement.pos <= declaration.pos && declaration.end <= statement.end;
    if (holdsIt) return hasModifier(statement, ts.SyntaxKind.ExportKeyword) ? [name] : [];
    const clause =
      ts.isExportDeclaration(statement) && !statement.moduleSpecifier
        ? statement.exportClause
        : undefined;
    const elements = clause && ts.isNamedExports(clause) ? [...clause.elements] : [];
    return elements
      .filter((element) => nameOf(element.propertyName ?? element.name) === name)
      .map((element) => nameOf(element.name)!);
  });
}
